const fc = require("fast-check");

const TOKENS = [
  ..."<>/=&%;#\"'[]()|,?*+-!:. \t\r\na1\0\x7f\x85\xa0\xff",
  ..."<!-- --> <? ?> <![CDATA[ ]]> <![INCLUDE[ <![IGNORE[ <!DOCTYPE <!ELEMENT <!ATTLIST <!ENTITY <!NOTATION".split(" "),
  ..."#PCDATA #FIXED #REQUIRED #IMPLIED EMPTY ANY CDATA ID IDREFS ENTITY NMTOKEN NOTATION NDATA SYSTEM PUBLIC".split(
    " ",
  ),
  ..."&#32; &#13; &#37; &#38; &#60; &#0; &#xD800; &lt; &e; %e; <a> </a> <a/> xml xmlns yes no".split(" "),
  ...["é", "×", "\u0300", "\ufeff", "\uffff", "𝒳"].map((text) => Buffer.from(text).toString("latin1")),
  ' standalone="yes"',
  "\r\n",
];
const PIECES = { byte: /[^]/g, word: /[\w#:.-]+/g, markup: /<[^<>]*>|[&%][^\s;]*;|"[^"<]*"/g };

/** One change to a file. Its places are taken modulo the number of pieces, so it applies to any file. */
const edit = fc.record({
  action: fc.constantFrom("delete", "insert", "replace", "copy", "overwrite"),
  piece: fc.constantFrom(...Object.keys(PIECES)),
  here: fc.noBias(fc.nat()),
  there: fc.noBias(fc.nat()),
  token: fc.noBias(fc.constantFrom(...TOKENS)),
});
const edits = fc.array(edit, { minLength: 1, maxLength: 2 });

function applyEdit(text, { action, piece, here, there, token }) {
  const pieces = [...text.matchAll(PIECES[piece])];
  if (pieces.length === 0) return token;
  const { 0: old, index } = pieces[here % pieces.length];
  const [other] = pieces[there % pieces.length];
  const fresh = { delete: "", insert: token + old, replace: token, copy: other + old, overwrite: other }[action];
  return text.slice(0, index) + fresh + text.slice(index + old.length);
}

function mutate(bytes, changes) {
  return Buffer.from(changes.reduce(applyEdit, Buffer.from(bytes).toString("latin1")), "latin1");
}

module.exports = { edits, mutate };
