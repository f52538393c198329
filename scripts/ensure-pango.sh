#!/bin/sh
# WeasyPrint draws PDFs with Pango, which pip cannot install. Usage: ensure-pango.sh PYTHON
set -eu
packages="libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-liberation"

"$1" -c "import weasyprint" >/dev/null 2>&1 && exit 0

if [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq $packages
    exec "$1" -c "import weasyprint"
fi

cat >&2 <<MESSAGE
PDFs need the Pango library. Install it, and run make again:
  Debian, Ubuntu:  sudo apt-get install $packages
  Fedora:          sudo dnf install pango
  macOS:           brew install pango
MESSAGE
exit 1
