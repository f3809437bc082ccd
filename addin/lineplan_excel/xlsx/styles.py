"""Brings the cell styles of one workbook into another."""

from copy import deepcopy

from lxml import etree

from lineplan_excel.xlsx.package import MAIN, Element

_ORDER = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs")
_FIRST_CUSTOM_FORMAT = 164


def merge_styles(source: Element, target: Element) -> dict[str, str]:
    """Append the styles that `target` lacks, and give the index there of each one of `source`.

    Nothing that is there moves, and solving again adds nothing more.
    """
    lookups = {
        attribute: _append(_section(target, name, source), list(_section(source, name)))
        for name, attribute in (("fonts", "fontId"), ("fills", "fillId"), ("borders", "borderId"))
    }
    lookups["numFmtId"] = _number_formats(source, target)
    _section(target, "cellStyleXfs", source)
    styles = [deepcopy(style) for style in _section(source, "cellXfs")]
    for style in styles:
        style.set("xfId", "0")
        for attribute, lookup in lookups.items():
            old = style.get(attribute, "0")
            style.set(attribute, lookup.get(old, old))
    return _append(_section(target, "cellXfs", source), styles)


def _section(styles: Element, name: str, defaults: Element | None = None) -> Element:
    section = styles.find(f"{{{MAIN}}}{name}")
    if section is None:
        earlier = sum(styles.find(f"{{{MAIN}}}{other}") is not None for other in _ORDER[: _ORDER.index(name)])
        section = etree.Element(f"{{{MAIN}}}{name}")
        styles.insert(earlier, section)
    if defaults is not None and not len(section):
        section.extend(deepcopy(each) for each in list(_section(defaults, name))[: 2 if name == "fills" else 1])
    return section


def _fingerprint(element: Element) -> tuple[object, ...]:
    return tuple((each.tag, tuple(sorted(each.attrib.items()))) for each in element.iter())


def _append(section: Element, elements: list[Element]) -> dict[str, str]:
    present = {_fingerprint(each): index for index, each in enumerate(section)}
    indices = {}
    for old, element in enumerate(elements):
        index = present.setdefault(_fingerprint(element), len(section))
        if index == len(section):
            section.append(deepcopy(element))
        indices[str(old)] = str(index)
    section.set("count", str(len(section)))
    return indices


def _number_formats(source: Element, target: Element) -> dict[str, str]:
    section = _section(target, "numFmts")
    present = {each.get("formatCode"): each.get("numFmtId", "") for each in section}
    used = [int(each.get("numFmtId", "0")) for each in target.iter(f"{{{MAIN}}}numFmt")]
    free = max([_FIRST_CUSTOM_FORMAT - 1, *used]) + 1
    ids = {}
    for each in _section(source, "numFmts"):
        code = each.get("formatCode", "")
        if code not in present:
            present[code], free = str(free), free + 1
            etree.SubElement(section, f"{{{MAIN}}}numFmt", numFmtId=present[code], formatCode=code)
        ids[each.get("numFmtId", "")] = present[code]
    section.set("count", str(len(section)))
    return ids
