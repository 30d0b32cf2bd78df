#!/bin/sh
# Adds this folder's ONP Studio to the menu and opens .onp files with it, for this user.
# Run it again after moving the folder.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$data/applications" "$data/mime/packages" "$data/icons/hicolor/scalable/apps"
cp "$here/onp-studio.xml" "$data/mime/packages/"
cp "$here/icon.svg" "$data/icons/hicolor/scalable/apps/onp-studio.svg"
# The desktop entry format wants these characters escaped twice over.
program=$(printf '%s' "$here/onp-studio" | sed 's/\\/\\\\\\\\/g; s/["`$]/\\\\&/g; s/%/%%/g')
{
    grep -v '^Exec=' "$here/onp-studio.desktop"
    printf 'Exec="%s" %%f\n' "$program"
} >"$data/applications/onp-studio.desktop"
update-mime-database "$data/mime" 2>/dev/null || true
update-desktop-database "$data/applications" 2>/dev/null || true
echo "ONP Studio is in the menu, and opens .onp files."
