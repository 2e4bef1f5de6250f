"""Terminal emulators: how to recognise each, where its configuration is, and what mends its keys there."""
