"""Small workbooks of each kind, from the XML of their rows."""

import io
import zipfile

_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, text in members.items():
            archive.writestr(path, text)
    return buffer.getvalue()


def xlsx_parts(rows, *, before="", after="", book="", strings="", formats=(), sheets=""):
    """The style numbered n has the nth of `formats`, counted from 1. One that is a number is built in."""
    own = "".join(
        f"<numFmt numFmtId='{200 + at}' formatCode='{code}'/>" for at, code in enumerate(formats) if type(code) is str
    )
    styles = "".join(f'<xf numFmtId="{200 + at if type(code) is str else code}"/>' for at, code in enumerate(formats))
    types = "".join(
        f'<Override PartName="/xl/{part}.xml" ContentType="{_TYPE}.{kind}+xml"/>'
        for part, kind in (("workbook", "sheet.main"), ("sharedStrings", "sharedStrings"))
    )
    return {
        "[Content_Types].xml": f"<Types>{types}</Types>",
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATION}">{book}<sheets>'
        f'<sheet name="Operations" sheetId="1" r:id="a"/>{sheets}</sheets></workbook>',
        "xl/_rels/workbook.xml.rels": f'<Relationships><Relationship Id="a" Type="{_RELATION}/worksheet" '
        'Target="/xl/one.xml"/></Relationships>',
        "xl/one.xml": f"<worksheet {_MAIN}>{before}<sheetData>{rows}</sheetData>{after}</worksheet>",
        "xl/sharedStrings.xml": f"<sst {_MAIN}>{strings}</sst>",
        "xl/styles.xml": f"<styleSheet {_MAIN}><numFmts>{own}</numFmts>"
        "<fonts><font/></fonts><fills><fill><patternFill/></fill></fills>"
        f"<borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs>"
        f'<cellXfs><xf/>{styles}</cellXfs><cellStyles><cellStyle name="Normal" xfId="0"/></cellStyles></styleSheet>',
    }


def xlsx(rows, **parts):
    return zipped(xlsx_parts(rows, **parts))


def flat_ods(rows, *, before="", tables=""):
    return (
        '<?xml version="1.0"?><o:document o:mimetype="application/vnd.oasis.opendocument.spreadsheet">'
        f'{before}<t:table t:name="Operations">{rows}</t:table>{tables}</o:document>'
    ).encode()


def ods(rows, **parts):
    return zipped(
        {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": flat_ods(rows, **parts)}
    )


def xml_2003(rows, *, before="", sheets=""):
    return (
        '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">'
        f'{before}<Worksheet ss:Name="Operations"><Table>{rows}</Table></Worksheet>{sheets}</Workbook>'
    ).encode()
