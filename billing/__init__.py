"""The company's books. The order in which its apps may use each other is in pyproject.toml."""
