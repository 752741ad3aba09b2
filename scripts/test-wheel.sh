#!/bin/sh
# Runs the README's Python example outside the checkout: with the wheel in dist/, and with an install from git.
set -eu

root=$(pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# shellcheck disable=SC2016 # the backquotes are Markdown's
sed -n '/^```python$/,/^```$/p' README.md | grep -v '^```' >"$work/example.py"
# The repository is a new one, so that it has the files as they are now.
git init --quiet --bare "$work/source.git"
git --git-dir="$work/source.git" --work-tree="$root" add --all
git --git-dir="$work/source.git" --work-tree="$root" -c user.name=test -c user.email=test@example.invalid commit --quiet --no-gpg-sign -m test
unset DELTATANK_COMMAND PYTHONPATH
cd "$work"
for source in "$(ls -t "$root"/dist/*.whl | head -n 1)" "git+file://$work/source.git"; do
	"${PYTHON:-python3}" -m venv --clear --system-site-packages env # for NumPy
	env/bin/pip install --quiet --no-index "$source"
	env/bin/deltatank --version
	env/bin/python example.py
done
