"""Writes the Python stubs. Run through `make proto`, which pins grpcio-tools 1.71.

Stubs of that version load on protobuf 5.29, which FreeCAD pins, and on later ones.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).parent
NAMES = ("report", "placing", "service")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        protoc = [sys.executable, "-m", "grpc_tools.protoc", f"-I{HERE}"]
        files = [f"castin/v1/{name}.proto" for name in NAMES]
        subprocess.run([*protoc, f"--python_out={folder}", f"--pyi_out={folder}", *files], check=True)
        subprocess.run([*protoc, f"--grpc_python_out={folder}", "castin/v1/service.proto"], check=True)
        for stub in Path(folder, "castin", "v1").iterdir():
            # protoc derives Python names from the proto package, which is also the server's name.
            text = stub.read_text(encoding="utf-8").replace(
                "from castin.v1 import", "from castin_proto import"
            )
            for name in NAMES:
                text = text.replace(f"'castin.v1.{name}_pb2'", f"'castin_proto.{name}_pb2'")
            (HERE / "castin_proto" / stub.name).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
