"""The icon and the samples. Installed as the package `onp_resources`."""

from pathlib import Path

FOLDER = Path(__file__).parent
