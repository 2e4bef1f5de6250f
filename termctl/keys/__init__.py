"""Bytes to events and names. Nothing here touches a descriptor or a clock."""
