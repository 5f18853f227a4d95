"""Any message as JSON. Start with `reader` or `writer`; `syntax` and `values` serve the reader."""
