"""The compiled steps. They lie apart, so that an edit beside them recompiles nothing."""
