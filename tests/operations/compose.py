"""Reading docker-compose.yml and the Dockerfile as Compose would, so that tests can run their commands locally."""

import re
import shlex

import yaml

from tests.servers import ROOT

VARIABLE = re.compile(r"\$\$|\$\{(\w+)(?::([-?])([^}]*))?\}")


def read_compose_file():
    return yaml.safe_load((ROOT / "docker-compose.yml").read_text(encoding="utf-8"))


def instructions(name):
    """Return the arguments of each Dockerfile instruction of that name."""
    return re.findall(rf"^{name} (.*)", (ROOT / "Dockerfile").read_text(encoding="utf-8"), re.MULTILINE)


def example_variables():
    return dict(re.findall(r"^(\w+)=(.*)$", (ROOT / ".env.example").read_text(encoding="utf-8"), re.MULTILINE))


def interpolate(text, variables):
    """Return the text with its ${VARIABLES} filled in. Raise KeyError if a required one is not set."""

    def value(match):
        name, operator, argument = match.groups()
        if not name:
            return "$"
        if variables.get(name):
            return variables[name]
        if operator == "?":
            raise KeyError(argument)
        return argument or ""

    return VARIABLE.sub(value, text)


def environment(service, variables):
    """Return the environment variables that the service's container would have."""
    image = dict(pair.split("=") for line in instructions("ENV") for pair in shlex.split(line))
    given = {
        name: variables.get(name) if value is None else interpolate(value, variables)
        for name, value in service["environment"].items()
    }
    return {**image, **{name: value for name, value in given.items() if value is not None}}
