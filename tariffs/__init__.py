"""What the filings say, and the pure rules that apply it. Knows no customer and no database."""
