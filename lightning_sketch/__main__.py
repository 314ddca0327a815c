from lightning_sketch.cli import run

if __name__ == "__main__":
    run()
