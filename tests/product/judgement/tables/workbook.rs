//! Writes the smallest workbooks that a spreadsheet opens.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// A sheet's name, and its rows with bars between their cells. A name that starts with a full stop
/// is that of a hidden sheet. A cell that starts with `@` is a date, as the format stores one.
pub type Sheet<'a> = (&'a str, &'a str);

const MAIN: &str = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const PACKAGE: &str = "http://schemas.openxmlformats.org/package/2006/relationships";
const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

fn archive(members: &[(String, String)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in members {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(contents.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub fn xlsx(sheets: &[Sheet]) -> Vec<u8> {
    let mut members = Vec::new();
    let mut listed = String::new();
    let mut links = String::new();
    for (id, (name, rows)) in (1..).zip(sheets) {
        let is_hidden = name.starts_with('.');
        let state = if is_hidden { "hidden" } else { "visible" };
        listed += &format!("<sheet name='{name}' sheetId='{id}' state='{state}' r:id='r{id}'/>");
        links += &format!(
            "<Relationship Id='r{id}' Type='{RELATIONS}/worksheet' Target='worksheets/{id}.xml'/>"
        );
        members.push((format!("xl/worksheets/{id}.xml"), xlsx_sheet(rows)));
    }

    let book = format!(
        "<workbook xmlns='{MAIN}' xmlns:r='{RELATIONS}'><sheets>{listed}</sheets></workbook>"
    );
    let root = format!(
        "<Relationship Id='r' Type='{RELATIONS}/officeDocument' Target='xl/workbook.xml'/>"
    );
    let related = |links| format!("<Relationships xmlns='{PACKAGE}'>{links}</Relationships>");
    // The built-in format 22 is a date with its time.
    let styles =
        "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='22'/></cellXfs></styleSheet>";
    members.push(("xl/workbook.xml".into(), book));
    members.push(("_rels/.rels".into(), related(root)));
    members.push(("xl/_rels/workbook.xml.rels".into(), related(links)));
    members.push(("xl/styles.xml".into(), styles.into()));
    archive(&members)
}

fn xlsx_sheet(rows: &str) -> String {
    let mut data = String::new();
    for (row, cells) in (1..).zip(rows.lines()) {
        data += &format!("<row r='{row}'>");
        for (column, cell) in ('A'..).zip(cells.split('|')) {
            let start = format!("<c r='{column}{row}'");
            if let Some(days) = cell.strip_prefix('@') {
                data += &format!("{start} s='1'><v>{days}</v></c>");
            } else if let Some(formula) = cell.strip_prefix('=') {
                data += &format!("{start}><f>{formula}</f><v></v></c>");
            } else if cell.parse::<f64>().is_ok() {
                data += &format!("{start}><v>{cell}</v></c>");
            } else if !cell.is_empty() {
                data += &format!("{start} t='inlineStr'><is><t>{cell}</t></is></c>");
            }
        }
        data += "</row>";
    }
    format!("<worksheet xmlns='{MAIN}'><sheetData>{data}</sheetData></worksheet>")
}

pub fn ods(sheets: &[Sheet]) -> Vec<u8> {
    let mut tables = String::new();
    for (name, rows) in sheets {
        tables += &format!("<table:table table:name='{name}'>");
        for cells in rows.lines() {
            let cells: String = cells.split('|').map(ods_cell).collect();
            tables += &format!("<table:table-row>{cells}</table:table-row>");
        }
        tables += "</table:table>";
    }

    let content = format!(
        "<office:document-content><office:body><office:spreadsheet>{tables}</office:spreadsheet>\
         </office:body></office:document-content>"
    );
    let media_type = "application/vnd.oasis.opendocument.spreadsheet";
    archive(&[
        ("mimetype".into(), media_type.into()),
        ("META-INF/manifest.xml".into(), "<manifest/>".into()),
        ("content.xml".into(), content),
    ])
}

fn ods_cell(cell: &str) -> String {
    let value = match cell.strip_prefix('@') {
        Some(time) if time.starts_with("PT") => format!("'time' office:time-value='{time}'>"),
        Some(date) => format!("'date' office:date-value='{date}'>"),
        None if cell.is_empty() => return "<table:table-cell/>".to_owned(),
        None if cell.parse::<f64>().is_ok() => format!("'float' office:value='{cell}'>"),
        None => format!("'string'><text:p>{cell}</text:p>"),
    };
    format!("<table:table-cell office:value-type={value}</table:table-cell>")
}
