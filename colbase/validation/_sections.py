from typing import Any

from colbase.models import sections


def computed() -> dict[str, Any]:
    tubes = {name: sections.properties(name)._asdict() for name in ("BCR295-400x22", "BCP325-700x32")}
    return {f"{name} {field}": value for name, found in tubes.items() for field, value in found.items()}
