"""`doctor`: `facts` looks at the terminal, and `checks` says what is wrong with it."""
