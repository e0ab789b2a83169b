// Each function for a construct takes the address at which the construct starts. It writes the rows and returns the
// address of the end, or changes nothing and returns 0 if it does not accept the construct.

import { Unit } from "../../../base/characters/units";
import { Column, ElementFlag, Flag, Info, Kind } from "../../../tree/rows";
import { Address, Capacity, Result } from "../layout";
import { byteAt, startsWith } from "./bytes";
import { Entry, entryFor, forgetNames, isAt, isTableFull, nameEnd } from "./names";
import { doubledMark, entitiesCost, flags, textEnd, valueEnd } from "./text";

const ROW_SIZE = 4 * Column.Count;

/** The number to add to an address in the window to get a position. */
let toPosition: i32 = 0;
/** The table's numbers for the first row of this run, and for the next. */
let firstRow: i32 = 0;
let nextRow: i32 = 0;
let parent: i32 = 0;
let levelsLeft: i32 = 0;
let allowanceLeft: i32 = 0;
/** Counts the tags that were begun. When it wraps, a name may seem to come twice, and the productions take that tag. */
let tagNumber: i32 = 0;

/**
 * Reads content from `offset` for as long as it accepts it. It ends no element that it has not started.
 * `position` is that of the window, and `row` the number of the next row.
 */
export function run(offset: i32, position: i32, row: i32, parentRow: i32, levels: i32, characters: i32): void {
  if (isTableFull) forgetNames();
  toPosition = position - Address.Window;
  firstRow = nextRow = row;
  parent = parentRow;
  levelsLeft = levels;
  allowanceLeft = characters;

  let at = Address.Window + offset;
  while (nextRow - firstRow < Capacity.Rows && at < Address.Window + Capacity.Units) {
    if (byteAt(at) !== Unit.Less) {
      const afterText = text(at);
      if (afterText === 0) break;
      at = afterText;
    }
    const next = byteAt(at + 1);
    const end = next === Unit.Slash ? endTag(at) : next === Unit.Bang ? commentOrCdata(at) : startTag(at);
    if (end === 0) break;
    at = end;
  }

  store<i32>(Address.Result + 4 * Result.Stop, at - Address.Window);
  store<i32>(Address.Result + 4 * Result.RowCount, nextRow - firstRow);
  store<i32>(Address.Result + 4 * Result.Parent, parent);
  store<i32>(Address.Result + 4 * Result.AllowanceLeft, allowanceLeft);
}

function text(start: i32): i32 {
  const end = textEnd(start);
  if (end === 0 || entitiesCost > allowanceLeft) return 0;
  allowanceLeft -= entitiesCost;
  writeRow(nextRow++, Kind.Text | flags, parent, positionOf(start), start, end);
  return end;
}

/** A start tag with no white space before its ">", or an empty-element tag. */
function startTag(start: i32): i32 {
  let at = nameEnd(start + 1);
  const entry = levelsLeft > 0 ? entryFor(start + 1, at) : 0;
  if (entry === 0) return 0;
  const cost = load<i32>(entry, Entry.DefaultsCost);
  if (cost > allowanceLeft) return 0;
  const element = nextRow;
  let row = element + 1;
  let info = Kind.Element | (load<i32>(entry, Entry.Id) << Info.NameShift);
  tagNumber++;

  while (isSpace(at)) {
    do at++;
    while (isSpace(at));
    if (byteAt(at) === Unit.Slash) break;
    at = attribute(at, row++, element);
    if (at === 0) return 0;
  }

  const isEmpty = byteAt(at) === Unit.Slash;
  if (isEmpty) at++;
  if (byteAt(at) !== Unit.Greater) return 0;
  if (isEmpty) info |= ElementFlag.EmptyTag;
  // Until its end tag, an element links to the entry for its name.
  writeRow(element, info, parent, isEmpty ? row : entry, start, at + 1);
  if (!isEmpty) {
    parent = element;
    levelsLeft--;
  }
  nextRow = row;
  allowanceLeft -= cost;
  return at + 1;
}

/** An attribute with no white space around its "=". Its row counts only once the whole tag does. */
function attribute(start: i32, row: i32, element: i32): i32 {
  const equals = nameEnd(start);
  if (byteAt(equals) !== Unit.Equals) return 0;
  const quote = byteAt(equals + 1);
  const entry = quote === Unit.Quote || quote === Unit.Apostrophe ? entryFor(start, equals) : 0;
  if (entry === 0 || load<i32>(entry, Entry.LastTag) === tagNumber) return 0;
  store<i32>(entry, tagNumber, Entry.LastTag);
  const closing = valueEnd(equals + 2, quote);
  if (closing === 0) return 0;
  const info = Kind.Attribute | flags | (load<i32>(entry, Entry.Id) << Info.NameShift);
  writeRow(row, info, element, positionOf(equals + 2), start, closing + 1);
  return closing + 1;
}

/** An end tag with no white space in it. */
function endTag(start: i32): i32 {
  if (parent < firstRow) return 0;
  const row = addressOf(parent);
  const entry = load<i32>(row, 4 * Column.Link);
  const length = load<i32>(entry, Entry.Length);
  const end = start + length + 3;
  if (byteAt(end - 1) !== Unit.Greater || !isAt(entry, start + 2, length)) return 0;
  store<i32>(row, nextRow, 4 * Column.Link);
  store<i32>(row, positionOf(end), 4 * Column.End);
  parent = load<i32>(row, 4 * Column.Parent);
  levelsLeft++;
  return end;
}

function commentOrCdata(start: i32): i32 {
  const isComment = startsWith(start + 2, 0x2d_2d, 2); // "--"
  if (!isComment && !(startsWith(start + 2, 0x41_44_43_5b, 4) && startsWith(start + 6, 0x5b_41_54, 3))) return 0; // "[CDA", "TA["
  const data = isComment ? start + 4 : start + 9;
  const closer = doubledMark(data, isComment ? Unit.Hyphen : Unit.CloseBracket);
  if (closer === 0 || byteAt(closer + 2) !== Unit.Greater) return 0;
  writeRow(nextRow++, (isComment ? Kind.Comment : Kind.Cdata) | Flag.Raw, parent, positionOf(data), start, closer + 3);
  return closer + 3;
}

/** No control but white space is left in the window, so this is any byte from 1 to the space. */
function isSpace(at: i32): bool {
  return ((byteAt(at) - 1) as u32) < (Unit.Space as u32);
}

function writeRow(row: i32, info: i32, parentRow: i32, link: i32, start: i32, end: i32): void {
  const at = addressOf(row);
  store<i32>(at, info, 4 * Column.Info);
  store<i32>(at, parentRow, 4 * Column.Parent);
  store<i32>(at, link, 4 * Column.Link);
  store<i32>(at, positionOf(start), 4 * Column.Start);
  store<i32>(at, positionOf(end), 4 * Column.End);
}

function addressOf(row: i32): i32 {
  return Address.Rows + (row - firstRow) * ROW_SIZE;
}

function positionOf(address: i32): i32 {
  return address + toPosition;
}
