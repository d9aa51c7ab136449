"""The page in the browser, which holds state, calls and renders. It needs the extra `page`."""
