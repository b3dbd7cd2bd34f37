"""Small changes that make a refuted formula hold. Only `checker.check` gives them a verdict."""
