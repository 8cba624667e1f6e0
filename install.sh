#!/bin/sh
# Installs gastown from a clone, which it builds first, or from an unpacked package.
set -eu

usage() {
  cat <<END
Usage: ./install.sh [--prefix DIR] [--force] [--uninstall]
  --prefix DIR  Where to install. Default: ~/.local
  --force       Replace a gt or bd there that is another program.
  --uninstall   Remove what was installed. Towns and ~/.gastown stay.
END
}

fail() { echo "install.sh: $*" >&2; exit 1; }

prefix=$HOME/.local force= uninstall=
while [ $# -gt 0 ]; do
  case $1 in
    --prefix) [ $# -gt 1 ] || fail "--prefix needs a folder."; prefix=$2; shift ;;
    --prefix=*) prefix=${1#*=} ;;
    --force) force=1 ;;
    --uninstall) uninstall=1 ;;
    -h | --help) usage; exit 0 ;;
    *) fail "unknown option '$1'. See ./install.sh --help." ;;
  esac
  shift
done
case $prefix in
  '') fail "--prefix needs a folder." ;;
  '~' | '~/'*) prefix=$HOME${prefix#?} ;;
  /*) ;;
  *) prefix=$PWD/$prefix ;;
esac

is_ours() { grep -qs "^# gastown's launcher" "$1"; }
is_foreign() { { [ -e "$1" ] || [ -L "$1" ]; } && ! is_ours "$1"; }

files_of() {
  echo "bin/$1 share/man/man1/$1.1 share/bash-completion/completions/$1 share/zsh/site-functions/_$1 share/fish/vendor_completions.d/$1.fish"
}

if [ -n "$uninstall" ]; then
  [ -e "$prefix/lib/gastown/build-id" ] || fail "gastown is not installed in $prefix. Name its place with --prefix."
  for program in gt bd; do
    is_foreign "$prefix/bin/$program" || for file in $(files_of $program); do rm -f "$prefix/$file"; done
  done
  rm -rf "$prefix/lib/gastown" "$prefix/share/doc/gastown"
  echo "Removed gastown from $prefix."
  exit 0
fi

for program in gt bd; do
  if [ -z "$force" ] && is_foreign "$prefix/bin/$program"; then
    fail "$prefix/bin/$program is another program, so nothing was installed. Choose another --prefix, or replace it with --force."
  fi
done
mkdir -p "$prefix/lib" 2>/dev/null && [ -w "$prefix/lib" ] || fail "$prefix cannot be written. Choose another --prefix."

source=$(cd "$(dirname "$0")" && pwd)
# Beside its place, so that it moves there in one step.
draft=$(mktemp -d "$prefix/lib/.gastown.XXXXXX")
trap 'rm -rf "$draft"' EXIT
trap 'exit 130' HUP INT TERM
if [ -e "$source/lib/gastown/build-id" ]; then
  mkdir "$draft/gastown-package"
  cp -Rp "$source/bin" "$source/lib" "$source/share" "$draft/gastown-package/"
else
  /bin/sh "$source/bin/build.sh" "$source" package
  tar -xof "$source"/gt-daemon/target/gastown-*.tar.gz -C "$draft"
fi
package=$(echo "$draft"/gastown-*)
/bin/sh "$package/lib/gastown/fit" "$package/lib/gastown" 2>/dev/null

for folder in lib/gastown share/doc/gastown; do
  mkdir -p "$prefix/${folder%/*}"
  rm -rf "${prefix:?}/$folder"
  mv "$package/$folder" "$prefix/$folder"
done
for program in gt bd; do
  for file in $(files_of $program); do
    mkdir -p "$prefix/${file%/*}"
    rm -f "$prefix/$file"
    mv "$package/$file" "$prefix/$file"
  done
done

echo "Installed gt and bd in $prefix/bin. Try: gt demo"
case :$PATH: in
  *:"$prefix/bin":*) ;;
  *) echo "That folder is not on your PATH. Add it with: export PATH=\"$prefix/bin:\$PATH\"" ;;
esac
for program in gt bd; do
  found=$(command -v $program || true)
  if [ -n "$found" ] && [ ! "$found" -ef "$prefix/bin/$program" ]; then
    echo "Note: your PATH has another $program first, $found. It was left as it is."
  fi
done
