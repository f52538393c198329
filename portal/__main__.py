from portal.cli import main

if __name__ == "__main__":
    main("python -m portal")
