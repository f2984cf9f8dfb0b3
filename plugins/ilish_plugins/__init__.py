"""The assessment methods that come with ilish, one package each."""
