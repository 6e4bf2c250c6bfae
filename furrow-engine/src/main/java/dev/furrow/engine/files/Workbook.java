package dev.furrow.engine.files;

import dev.furrow.api.Sql;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Nearest;
import dev.furrow.engine.error.Stop;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import javax.xml.stream.XMLStreamException;

/** An xlsx file: its sheets, and the strings and formats that their cells refer to. */
final class Workbook {
  private record Sheet(String name, String part, boolean isHidden) {}

  private record Relation(String type, String part) {}

  private final FileBytes file;
  private final ZipFile zip;
  private final List<Sheet> sheets = new ArrayList<>();
  private final List<String> strings = new ArrayList<>();
  private final List<CellFormat> formats = new ArrayList<>();
  private boolean startsIn1904;

  private Workbook(FileBytes file, ZipFile zip) {
    this.file = file;
    this.zip = zip;
  }

  /** The wanted sheet, or else the first that shows any cells, written as text. */
  static FileBytes sheetOf(
      FileBytes file, FileRequest request, Copies copies, Stop stop, Consumer<String> warnings) {
    try (var zip = new ZipFile(file.path())) {
      var workbook = new Workbook(file, zip);
      workbook.readParts();
      return workbook.write(request, copies.pathFor(""), stop, warnings);
    } catch (ZipException
        | XMLStreamException
        | IllegalArgumentException
        | IndexOutOfBoundsException e) {
      throw FurrowException.at(
          null,
          "cannot read %s: the workbook is damaged (%s)"
              .formatted(file.name(), String.valueOf(e.getMessage()).replace('\n', ' ')),
          e);
    } catch (IOException e) {
      throw FurrowException.io("read " + file.name(), e);
    }
  }

  private FileBytes write(FileRequest request, Path path, Stop stop, Consumer<String> warnings)
      throws IOException, XMLStreamException {
    boolean named = request.options().has("sheet");
    List<Sheet> candidates =
        named
            ? List.of(find(request.options().text("sheet")))
            : sheets.stream().filter(sheet -> !sheet.isHidden).toList();
    for (Sheet sheet : candidates) {
      var cells = new SheetCells(strings, formats, startsIn1904);
      try (var xml = new XmlPart(zip, sheet.part);
          var out = new CleanCopy(path, ',')) {
        cells.write(xml, out, stop);
      }
      if (cells.width() == 0) {
        continue;
      }
      var text = new FileBytes(file.name(), path.toString(), FileBytes.Packing.NONE, cells.width());
      List<String> others = otherFilled(candidates, sheet);
      if (!others.isEmpty()) {
        warnings.accept(
            "%s: only the sheet %s is read, and not %s; choose one with %s"
                .formatted(
                    file.name(),
                    Sql.string(sheet.name),
                    String.join(", ", others),
                    new Notes(request.paths()).call("sheet := " + others.get(0))));
      }
      if (cells.firstUncomputed() > 0) {
        warnings.accept(
            text.place(cells.firstUncomputed())
                + ": a formula has no stored value, and is read as NULL; open and save the workbook to compute it");
      }
      return text;
    }
    new CleanCopy(path, ',').close();
    return new FileBytes(file.name(), path.toString(), FileBytes.Packing.NONE, 1);
  }

  private List<String> otherFilled(List<Sheet> candidates, Sheet read)
      throws IOException, XMLStreamException {
    List<String> names = new ArrayList<>();
    for (Sheet sheet : candidates.subList(candidates.indexOf(read) + 1, candidates.size())) {
      try (var xml = new XmlPart(zip, sheet.part)) {
        boolean filled = false;
        while (!filled && xml.next()) {
          filled = xml.is("v") || xml.is("is");
        }
        if (filled) {
          names.add(Sql.string(sheet.name));
        }
      }
    }
    return names;
  }

  /** By its name, or else by its position from 1. */
  private Sheet find(String wanted) {
    for (Sheet sheet : sheets) {
      if (sheet.name.equalsIgnoreCase(wanted)) {
        return sheet;
      }
    }
    if (wanted.matches("[1-9]\\d{0,5}") && Integer.parseInt(wanted) <= sheets.size()) {
      return sheets.get(Integer.parseInt(wanted) - 1);
    }
    throw FurrowException.of(
        file.name()
            + " has no sheet "
            + wanted
            + Nearest.hint(wanted, sheets.stream().map(Sheet::name).toList()));
  }

  private void readParts() throws IOException, XMLStreamException {
    String main =
        relations("").values().stream()
            .filter(relation -> relation.type.equals("officeDocument"))
            .map(Relation::part)
            .findFirst()
            .orElse("");
    Map<String, Relation> parts = main.endsWith(".xml") ? relations(main) : Map.of();
    if (!parts.isEmpty()) {
      readSheets(main, parts);
    }
    if (sheets.isEmpty()) {
      throw FurrowException.of(
          "cannot read "
              + file.name()
              + ": it is not an .xlsx workbook, but another kind of zip file, such as .ods or .xlsb; save it as .xlsx or as CSV");
    }
    for (Relation relation : parts.values()) {
      if (relation.type.equals("sharedStrings")) {
        readStrings(relation.part);
      } else if (relation.type.equals("styles")) {
        readFormats(relation.part);
      }
    }
  }

  /** The parts that one refers to, by their ids. The empty name is the package's. */
  private Map<String, Relation> relations(String part) throws IOException, XMLStreamException {
    String folder = part.substring(0, part.lastIndexOf('/') + 1);
    String name = folder + "_rels/" + part.substring(folder.length()) + ".rels";
    Map<String, Relation> relations = new HashMap<>();
    if (XmlPart.find(zip, name).isPresent()) {
      try (var xml = new XmlPart(zip, name)) {
        while (xml.next()) {
          if (xml.is("Relationship")) {
            String type = xml.attribute("Type");
            String target =
                Path.of("/" + folder).resolve(xml.attribute("Target")).normalize().toString();
            relations.put(
                xml.attribute("Id"),
                new Relation(type.substring(type.lastIndexOf('/') + 1), target.substring(1)));
          }
        }
      }
    }
    return relations;
  }

  private void readSheets(String main, Map<String, Relation> parts)
      throws IOException, XMLStreamException {
    try (var xml = new XmlPart(zip, main)) {
      while (xml.next()) {
        Relation relation = xml.is("sheet") ? parts.get(xml.attribute("id")) : null;
        if (relation != null && relation.type.equals("worksheet")) {
          sheets.add(
              new Sheet(
                  xml.attribute("name"), relation.part, xml.attribute("state").endsWith("idden")));
        } else if (xml.is("workbookPr")) {
          startsIn1904 |= xml.attribute("date1904").matches("1|true");
        }
      }
    }
  }

  private void readStrings(String part) throws IOException, XMLStreamException {
    try (var xml = new XmlPart(zip, part)) {
      while (xml.next()) {
        if (xml.is("si")) {
          strings.add(xml.richText());
        }
      }
    }
  }

  private void readFormats(String part) throws IOException, XMLStreamException {
    Map<Integer, String> codes = new HashMap<>();
    try (var xml = new XmlPart(zip, part)) {
      while (xml.next()) {
        if (xml.is("numFmt")) {
          codes.putIfAbsent(xml.number("numFmtId", 0), xml.attribute("formatCode"));
        } else if (xml.is("cellXfs")) {
          while (xml.nextWithin("cellXfs")) {
            if (xml.is("xf")) {
              int id = xml.number("numFmtId", 0);
              formats.add(
                  codes.containsKey(id) ? CellFormat.of(codes.get(id)) : CellFormat.builtIn(id));
            }
          }
        }
      }
    }
  }
}
