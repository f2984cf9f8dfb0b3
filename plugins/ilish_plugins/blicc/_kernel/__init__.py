"""The compiled equations. They have a folder of their own, since an edit to it compiles them anew."""
