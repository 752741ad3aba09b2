"""The build backend (PEP 517): a wheel is the package, the command and its licences.

It needs no other package, so `pip install git+URL` works wherever `make build` does.
"""

from __future__ import annotations

import base64
import hashlib
import re
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENTRY_POINTS = "[console_scripts]\ndeltatank = deltatank._command:main\n"


def build_wheel(
    wheel_directory: str, config_settings: dict[str, str] | None = None, metadata_directory: str | None = None
) -> str:
    """Builds the command, writes the wheel, and returns its file name."""
    version = _find(r'const Version = "(.*)"', "engine/result.go")
    tag = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
    info = f"deltatank-{version}.dist-info"
    package = ROOT / "python" / "deltatank"
    files = {f"deltatank/{path.name}": path.read_bytes() for path in [*package.glob("*.py"), package / "py.typed"]}
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([str(ROOT / "scripts" / "portable.sh"), folder], cwd=ROOT, check=True, stdout=sys.stderr)
        files["deltatank/bin/deltatank"] = Path(folder, "deltatank").read_bytes()
        for path in [ROOT / "LICENSE", *Path(folder).glob("licences/*")]:
            files[f"{info}/licenses/{path.name}"] = path.read_bytes()
    files[f"{info}/METADATA"] = _metadata(version).encode()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: deltatank\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    files[f"{info}/entry_points.txt"] = ENTRY_POINTS.encode()
    files[f"{info}/RECORD"] = (_record(files) + f"{info}/RECORD,,\n").encode()

    name = f"deltatank-{version}-{tag}.whl"
    Path(wheel_directory).mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(Path(wheel_directory, name), "w") as wheel:
        for member, data in sorted(files.items()):
            entry = zipfile.ZipInfo(member)
            entry.external_attr = (0o100755 if "/bin/" in member else 0o100644) << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return name


def build_sdist(sdist_directory: str, config_settings: dict[str, str] | None = None) -> str:
    """Archives the last commit, and returns the file name."""
    version = _find(r'const Version = "(.*)"', "engine/result.go")
    top = f"deltatank-{version}"
    archive = Path(sdist_directory, top + ".tar.gz").resolve()
    pkg_info = f"--add-virtual-file={top}/PKG-INFO:{_metadata(version)}"
    subprocess.run(["git", "archive", f"--prefix={top}/", pkg_info, "-o", str(archive), "HEAD"], cwd=ROOT, check=True)
    return archive.name


def _find(pattern: str, path: str) -> str:
    return str(re.findall(pattern, (ROOT / path).read_text(encoding="utf-8"))[0])


def _metadata(version: str) -> str:
    def project(key: str) -> str:
        return _find(rf'(?m)^{key} = \[?"(.*)"', "pyproject.toml")

    return (
        f"Metadata-Version: 2.1\nName: deltatank\nVersion: {version}\nSummary: {project('description')}\n"
        f"License: {project('license')}\nRequires-Python: {project('requires-python')}\n"
        f"Requires-Dist: {project('dependencies')}\n"
    )


def _record(files: dict[str, bytes]) -> str:
    def digest(data: bytes) -> str:
        return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")

    return "".join(f"{name},sha256={digest(data)},{len(data)}\n" for name, data in sorted(files.items()))


if __name__ == "__main__":
    print(Path(sys.argv[1], build_wheel(sys.argv[1])))
