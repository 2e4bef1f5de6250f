"""The machinery for the screen: windows, painting, dumps, and the modes of its terminal."""
