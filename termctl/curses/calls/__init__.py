"""The C-shaped functions, one module a manual page. They check their arguments and hand on."""
