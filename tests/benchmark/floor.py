"""The least that a checker in Python must do: list the files, parse the XML and read each ts.xpt. It judges nothing."""

import os

from lxml import etree


def visit(folder):
    for entry in os.scandir(folder):
        if entry.is_dir():
            if entry.name != ".git":
                visit(entry.path)
        elif entry.name == "ts.xpt":
            with open(entry.path, "rb") as stream:
                stream.read()
        elif entry.name.startswith(("index.xml", "us-regional.xml", "stf-")):
            for element in etree.parse(entry.path).iter("leaf", "doc-content", "file-tag"):
                element.items()


if __name__ == "__main__":
    visit(".")
