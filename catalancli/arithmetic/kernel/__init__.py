"""The C sources of `_native`. Only `backend` imports it, since it may not have been built."""
