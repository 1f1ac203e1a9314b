"""XML, with nothing fetched or expanded."""

import re
from xml.etree import ElementTree

from geoprop.errors import InputError
from geoprop.readers.text import FilePath, decode, marked_encoding


def parse_xml(content: bytes, path: FilePath, encoding: str | None = None) -> ElementTree.Element:
    """With tags free of their namespaces, which programs often get wrong."""
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", content)
    encoding = encoding or marked_encoding(content) or (declared[1].decode() if declared else None)
    text = decode(content, path, encoding).strip()
    if "<!ENTITY" in text:
        raise InputError(f"{path} defines XML entities, which are not read.")
    try:
        root = ElementTree.fromstring(re.sub(r"(</?)\w+:|(\s)xsi:", r"\1\2", text))
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"{path} is not valid XML: {error}.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root
