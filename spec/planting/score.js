const { check, repair } = require("../../dist");
const { plant, treeOf } = require("./plant");

const errorsIn = (diagnostics) => diagnostics.filter(({ severity }) => severity !== "warning");

/** Whether each fault has one diagnostic, in its own range, and there are no others. */
function isFound(diagnostics, ranges, url) {
  const isIn = ({ location }, { start, end }) =>
    location.url === url && location.offset >= start && location.offset <= end;
  return diagnostics.length === ranges.length && ranges.every((range) => diagnostics.some((each) => isIn(each, range)));
}

/** Scores `check` on a document with the given faults. */
function scoreCheck(document, faults) {
  const { bytes, ranges } = plant(document, faults);
  const diagnostics = errorsIn(check(bytes, document.options));
  return { bytes, diagnostics, isFound: isFound(diagnostics, ranges, document.options.url ?? null) };
}

/** Scores `repair` on a document with one fault. */
function scoreRepair(document, fault) {
  const { options } = document;
  const { bytes, meant } = plant(document, [fault]);
  const isMeant = ({ output }) =>
    Buffer.from(meant).equals(output) || treeOf(output, options) === treeOf(meant, options);
  const safe = repair(bytes, options);
  const isSafeValid = errorsIn(safe.remaining).length === 0;
  const unsafe = isSafeValid ? safe : repair(bytes, { ...options, unsafe: true });
  return {
    isSafeValid,
    isSafeWrong: safe.fixed.length > 0 && !isMeant(safe),
    isValid: errorsIn(unsafe.remaining).length === 0,
    isBack: fault.isLost ? undefined : isMeant(unsafe),
  };
}

module.exports = { scoreCheck, scoreRepair };
