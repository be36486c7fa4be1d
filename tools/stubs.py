"""Generate the Python stubs of proto/, or with --check fail if the committed ones are stale."""

import sys
import tempfile
from importlib import resources
from pathlib import Path

from grpc_tools import protoc

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = Path("fractile/v1")


def generate(target: Path) -> dict[str, str]:
    sources = sorted((ROOT / "proto" / PACKAGE).glob("*.proto"))
    with_services = [source for source in sources if "\nservice " in source.read_text()]
    includes = [f"-I{ROOT / 'proto'}", f"-I{resources.files('grpc_tools') / '_proto'}"]
    for outputs, files in [(["python", "pyi"], sources), (["grpc_python"], with_services)]:
        if protoc.main(["protoc", *includes, *(f"--{kind}_out={target}" for kind in outputs), *map(str, files)]):
            sys.exit("protoc failed")
    return read(target)


def read(root: Path) -> dict[str, str]:
    return {path.name: path.read_text() for path in (root / PACKAGE).glob("*_pb2*.py*")}


def main() -> None:
    committed = read(ROOT / "service")
    with tempfile.TemporaryDirectory() as scratch:
        fresh = generate(Path(scratch))
    stale = sorted(name for name in committed | fresh if committed.get(name) != fresh.get(name))
    if stale and "--check" in sys.argv:
        sys.exit(f"stale stubs: {', '.join(stale)}; run `make generate`")
    for name in stale:
        path = ROOT / "service" / PACKAGE / name
        if name in fresh:
            path.write_text(fresh[name])
        else:
            path.unlink()


if __name__ == "__main__":
    main()
