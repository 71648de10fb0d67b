"""Where the app finds its own files, and where it keeps the user's."""

from dataclasses import dataclass
from pathlib import Path

import platformdirs
from PySide6.QtCore import QSettings


def bundled(folder: str) -> Path:
    """`resources` and `docs` lie inside the package once it is installed, and beside it in a checkout."""
    package = Path(__file__).parents[1]
    return package / folder if (package / folder).is_dir() else package.parent / folder


def examples() -> dict[str, Path]:
    folder = bundled("resources") / "examples"
    return {
        "Small workshop": folder / "Small workshop.csv",
        "Furniture factory, with shifts and due dates": folder / "Furniture factory",
        "Machine shop, 170 orders": folder / "Machine shop",
        "Pump works, with assemblies and setters": folder / "Pump works",
        "Metal shop, with crews, an oven and material": folder / "Metal shop",
        "The paper's three jobs": folder / "Paper table 1.csv",
    }


@dataclass(frozen=True)
class Places:
    settings_file: Path
    recovery: Path
    logs: Path

    @classmethod
    def of_user(cls) -> "Places":
        folders = platformdirs.PlatformDirs("garrhc", appauthor=False)
        return cls(
            folders.user_config_path / "settings.ini", folders.user_data_path / "recovery", folders.user_log_path
        )

    @classmethod
    def inside(cls, folder: Path) -> "Places":
        return cls(folder / "settings.ini", folder / "recovery", folder / "logs")

    def settings(self) -> QSettings:
        return QSettings(str(self.settings_file), QSettings.Format.IniFormat)
