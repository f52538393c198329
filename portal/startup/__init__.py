"""What keeps an installation from starting with settings that are unreadable or unsafe."""
