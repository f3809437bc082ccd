"""Puts result sheets into a planner's workbook, leaving every part of theirs byte for byte as it was.

The pages are drawn as a workbook of their own, whose sheets and charts are then moved across.
"""

import io
import re
import zipfile
from collections.abc import Sequence
from copy import deepcopy

from lxml import etree

from lineplan_excel.pages.page import Page
from lineplan_excel.xlsx.book import FileBook, damage_named
from lineplan_excel.xlsx.package import MAIN, RELATIONS, Element, Package
from lineplan_excel.xlsx.render import render
from lineplan_excel.xlsx.styles import merge_styles

_AFTER_SHEETS = ("sheets", "functionGroups", "externalReferences", "definedNames", "calcPr")


def _tag(name: str) -> str:
    return f"{{{MAIN}}}{name}"


def with_pages(book: FileBook, pages: Sequence[Page], *, recalculate: bool = True) -> Package:
    """The workbook with these pages in place of the sheets of the same names, or after the last sheet."""
    source = Package(zipfile.ZipFile(io.BytesIO(render(pages, dates_from_1904=book.dates_from_1904))))
    with damage_named(book.path):
        graft = _Graft(book, source)
        for number, page in enumerate(pages):
            graft.add(page.name, number)
        return graft.finish(recalculate)


class _Graft:
    def __init__(self, book: FileBook, source: Package) -> None:
        self._book, self._source = book, source
        self._target = Package(book.archive)
        self._workbook = self._target.xml(book.workbook_part)
        self._strings = list(source.xml("xl/sharedStrings.xml"))
        self._styles = self._merge_styles()
        self._left_over: set[str] = set()
        self._replaced = False

    def add(self, name: str, number: int) -> None:
        source_part = f"xl/worksheets/sheet{number + 1}.xml"
        sheet = self._adapted(self._source.xml(source_part))
        sheets = self._child("sheets")
        if relation := self._book.parts.get(name):
            part, position = relation.part, self._book.sheet_names.index(name)
            self._retire(part, sheet)
        else:
            part, position = self._target.free_name("xl/worksheets/sheet{}.xml"), len(sheets)
            sheet_id = 1 + max((int(each.get("sheetId", "0")) for each in sheets), default=0)
            entry = etree.SubElement(sheets, _tag("sheet"), name=name, sheetId=str(sheet_id))
            relation_id = self._target.relate(self._book.workbook_part, f"{RELATIONS}/worksheet", part)
            entry.set(f"{{{RELATIONS}}}id", relation_id)
        self._target.write(part, sheet, self._source.content_type(source_part))
        self._copy_related(source_part, part)
        self._copy_print_titles(number, position)

    def finish(self, recalculate: bool) -> Package:
        if self._replaced and recalculate:  # the planner's formulas may point at the new figures
            self._child("calcPr").set("fullCalcOnLoad", "1")
        self._target.write(self._book.workbook_part, self._workbook)
        for part in self._left_over - self._target.reachable():
            self._target.remove(part)
        return self._target

    def _merge_styles(self) -> dict[str, str]:
        ours = self._source.xml("xl/styles.xml")
        part = self._target.related(self._book.workbook_part, "styles")
        if part is None:
            part = self._target.free_name("xl/styles{}.xml")
            self._target.write(part, ours, self._source.content_type("xl/styles.xml"))
            self._target.relate(self._book.workbook_part, f"{RELATIONS}/styles", part)
        theirs = self._target.xml(part)
        indices = merge_styles(ours, theirs)
        self._target.write(part, theirs)
        return indices

    def _adapted(self, sheet: Element) -> Element:
        """The sheet with the target's style numbers, its text inline, and its tab not selected."""
        for cell in sheet.iter(_tag("c")):
            cell.set("s", self._styles[cell.get("s", "0")])
            if cell.get("t") == "s":
                text = deepcopy(self._strings[int(cell[0].text or "")])
                text.tag = _tag("is")
                cell.replace(cell[0], text)
                cell.set("t", "inlineStr")
        for view in sheet.iter(_tag("sheetView")):
            view.attrib.pop("tabSelected", "")
        return sheet

    def _retire(self, part: str, successor: Element) -> None:
        """Take the old sheet away. Its successor keeps the name that macros know it by, and its selection."""
        self._replaced = True
        old = self._target.xml(part)
        for path, attribute in ((_tag("sheetPr"), "codeName"), (f"*/{_tag('sheetView')}", "tabSelected")):
            before, after = old.find(path), successor.find(path)
            if before is not None and after is not None and (value := before.get(attribute)):
                after.set(attribute, value)
        if old.find(f".//{_tag('f')}") is not None:  # Excel repairs a workbook whose chain lists a lost formula
            for relation in self._target.relations(self._book.workbook_part):
                if relation.kind == "calcChain":
                    self._target.unrelate(self._book.workbook_part, relation.id)
                    self._left_over.add(relation.part)
        self._left_over |= self._target.reachable(part)
        self._target.remove(part)

    def _copy_related(self, source_part: str, part: str) -> None:
        for relation in self._source.relations(source_part):
            copy = self._target.free_name(re.sub(r"\d+(?=\.xml$)", "{}", relation.part))
            self._target.write(copy, self._source.read(relation.part), self._source.content_type(relation.part))
            self._target.relate(part, f"{RELATIONS}/{relation.kind}", copy, relation.id)
            self._copy_related(relation.part, copy)

    def _copy_print_titles(self, number: int, position: int) -> None:
        names = self._child("definedNames")
        for name in list(names):
            if name.get("localSheetId") == str(position) and name.get("name", "").startswith("_xlnm."):
                names.remove(name)
        for name in self._source.xml("xl/workbook.xml").iter(_tag("definedName")):
            if name.get("localSheetId") == str(number):
                copy = etree.SubElement(
                    names, _tag("definedName"), name=name.get("name", ""), localSheetId=str(position)
                )
                copy.text = name.text
        if not len(names):
            self._workbook.remove(names)

    def _child(self, name: str) -> Element:
        """A child of the workbook element, made in its proper place if it is missing."""
        child = self._workbook.find(_tag(name))
        if child is None:
            earlier = (self._workbook.find(_tag(other)) for other in _AFTER_SHEETS[: _AFTER_SHEETS.index(name)])
            child = etree.Element(_tag(name))
            [each for each in earlier if each is not None][-1].addnext(child)
        return child
