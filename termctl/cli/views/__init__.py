"""Tables, formats and styles. They take values, never a call."""
