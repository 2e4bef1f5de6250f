"""Why keys misbehave. The modules here gather facts, and those in `checks` turn facts into findings."""
