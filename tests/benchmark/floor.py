"""The least that a checker in Python must do: list the files, parse the XML and read each ts.xpt. It judges nothing."""

import os

from lxml import etree


def visit(path):
    if path.endswith(".xml"):
        return sum(len(element.items()) for element in etree.parse(path).iter("leaf", "doc-content", "file-tag"))
    with open(path, "rb") as stream:
        return len(stream.read())


if __name__ == "__main__":
    needed = ("index.xml", "us-regional.xml", "stf-", "ts.xpt")
    print(
        sum(
            visit(f"{top}/{name}")
            for top, _, names in os.walk("nda123456")
            for name in names
            if name.startswith(needed)
        )
    )
