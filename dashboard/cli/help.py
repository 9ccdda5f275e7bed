"""`--help` shows what to type after an option, as in `--segment MW`, where typer would show a Python type."""

from typing import Any

from typer.core import TyperGroup, TyperOption

# Any other option is followed by its own name in capitals, unless it sets a `metavar`.
_PLACEHOLDERS = {
    "--as": "KIND",
    "--dates": "ORDER",
    "--decimal": "MARK",
    "--doubts": "accept",
    "--fill": "HOW",
    "--align": "HOW",
    "--match": "HOW",
    "--out": "PATH",
    "--scheduler": "ADDRESS",
    "--segment": "MW",
    "--step": "MINUTES",
    "--time-limit": "SECONDS",
    "--what-if": "CHANGES",
    "--workers": "NUMBER",
}


class PlainHelp(TyperGroup):
    """For the top command, which passes it on to all below."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _name_values(self, ctx)
        return super().parse_args(ctx, args)


def _name_values(command: Any, context: Any) -> None:
    for parameter in command.get_params(context):
        if not isinstance(parameter, TyperOption):
            parameter.display_type_rich = lambda ctx: None  # an argument's own name says what it is
        elif parameter.metavar is None:
            flag = parameter.opts[0]
            parameter.metavar = "" if parameter.is_flag else _PLACEHOLDERS.get(flag, flag.lstrip("-").upper())
    for below in getattr(command, "commands", {}).values():
        _name_values(below, context)
