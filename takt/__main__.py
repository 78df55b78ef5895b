"""The start of the `takt` command. It imports nothing before it is ready for Ctrl-C."""


def main() -> None:
    try:
        from takt.model.interruption import termination_as_interruption

        with termination_as_interruption() as heard:
            from takt.app.cli.main import run

            run(heard)
    except KeyboardInterrupt:
        raise SystemExit(130) from None


if __name__ == "__main__":
    main()
