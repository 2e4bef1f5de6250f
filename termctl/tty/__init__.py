"""The terminal itself: its device, its modes, timed reads, and giving it back."""
