import fc from "fast-check";
import { parseSchema } from "xmlvet/xsd";
import { assertWithOutcomes, type Below, errorsIn, pick, schemaOf, times } from "./common";

type Order = "less" | "equal" | "greater" | "unordered";

const orderOf = <T>(a: T, b: T): Order => (a < b ? "less" : a > b ? "greater" : "equal");
const ACCEPTS: Record<string, Order[]> = {
  minInclusive: ["greater", "equal"],
  minExclusive: ["greater"],
  maxInclusive: ["less", "equal"],
  maxExclusive: ["less"],
  enumeration: ["equal"],
};

/** Asserts that facets, a fixed value and a unique all see `value` in this order to `bound`. */
function expectOrder(type: string, value: string, bound: string, order: Order) {
  const restricted = Object.keys(ACCEPTS).map(
    (facet) =>
      `<xs:element name="${facet}"><xs:simpleType><xs:restriction base="xs:${type}"><xs:${facet} value="${bound}"/></xs:restriction></xs:simpleType></xs:element>`,
  );
  const schema = parseSchema(
    schemaOf(`${restricted.join("")}<xs:element name="fixed" type="xs:${type}" fixed="${bound}"/>
      <xs:element name="unique">
        <xs:complexType><xs:sequence><xs:element name="v" type="xs:${type}" maxOccurs="2"/></xs:sequence></xs:complexType>
        <xs:unique name="u"><xs:selector xpath="v"/><xs:field xpath="."/></xs:unique>
      </xs:element>`),
  );
  const rules = Object.entries({ ...ACCEPTS, fixed: ["equal"], unique: ["less", "greater", "unordered"] });
  const accepting = rules.filter(([name]) => {
    const content = name === "unique" ? `<v>${bound}</v><v>${value}</v>` : value;
    return errorsIn(`<${name}>${content}</${name}>`, schema).length === 0;
  });
  const expected = rules.filter(([, orders]) => orders.includes(order));
  expect([value, bound, accepting.map(([name]) => name)]).toEqual([value, bound, expected.map(([name]) => name)]);
  return order;
}

const zeros = (below: Below) => "0".repeat(below(3));

test("decimals are ordered as the whole numbers that scaling them gives", () => {
  const spelt = (scaled: bigint, scale: number, below: Below) => {
    const digits = String(scaled < 0 ? -scaled : scaled).padStart(scale, "0");
    const [whole, fraction] = [
      digits.slice(0, digits.length - scale),
      digits.slice(digits.length - scale).replace(/0+$/, "") + zeros(below),
    ];
    const sign = scaled < 0 ? "-" : pick(below, ["", "+", scaled === 0n ? "-" : ""]);
    return `${sign}${zeros(below) + whole || (fraction ? "" : "0")}${fraction || below(2) ? "." : ""}${fraction}`;
  };
  const numbers = fc.oneof(
    fc.bigInt(-20n, 20n),
    fc.bigInt(-(10n ** 40n), 10n ** 40n),
    fc.nat(25).map((n) => 10n ** BigInt(n)),
  );
  return assertWithOutcomes(fc.tuple(numbers, fc.nat(24)), ["less", "equal", "greater"], ([a, scale], below) =>
    times(3, () => {
      const b = pick(below, [a, a, a + 1n, a - 1n, -a, a * 10n, a / 10n]);
      return expectOrder("decimal", spelt(a, scale, below), spelt(b, scale, below), orderOf(a, b));
    }),
  );
});

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];

test.each([
  ["dateTime", 1],
  ["date", DAY],
])("values of %s are ordered as Date orders them, and only partly if one has no zone", (type, unit) => {
  const nearTurnOfMonth = fc
    .tuple(fc.constantFrom(4, 100, 1582, 1900, 1970, 2000, 2023, 2024, 9999, 10_000), fc.constantFrom(0, 2, 2, 7, 12))
    .map(([year, month]) => new Date(0).setUTCFullYear(year, month, 1));
  // The zones come in pairs that are a day apart, in which two dates start at one instant.
  const ZONES = [null, null, null, 0, 600, -840, 720, -720, -600, 840, -330];
  const STEPS = [0, 0, 0, 0, 0, 0, 1, 1000, 14 * HOUR - 1, 14 * HOUR, 14 * HOUR + 1, DAY, 366 * DAY];
  const spelt = (instant: number, zone: number | null, below: Below) => {
    const offset = (zone ?? 0) * MINUTE;
    const clock = Math.round((instant + offset) / unit) * unit;
    const isEndOfDay = unit === 1 && clock % DAY === 0 && below(2) === 0;
    const [day, time] = new Date(isEndOfDay ? clock - DAY : clock).toISOString().replace(/^\+0/, "").split(/[TZ]/);
    const rest =
      unit === DAY ? "" : `T${isEndOfDay ? "24:00:00" : pick(below, [time + zeros(below), time.replace(".000", "")])}`;
    const size = new Date(Math.abs(offset)).toISOString().slice(11, 16);
    const suffix =
      zone === null ? "" : zone === 0 ? pick(below, ["Z", "+00:00", "-00:00"]) : (zone < 0 ? "-" : "+") + size;
    return { text: day + rest + suffix, instant: clock - offset, hasZone: zone !== null };
  };
  return assertWithOutcomes(nearTurnOfMonth, ["less", "equal", "greater", "unordered"], (instant, below) =>
    times(4, () => {
      const a = spelt(instant, pick(below, ZONES), below);
      const b = spelt(a.instant + pick(below, STEPS) * pick(below, [1, -1]), pick(below, ZONES), below);
      const isUnordered = a.hasZone !== b.hasZone && Math.abs(a.instant - b.instant) <= 14 * HOUR;
      return expectOrder(type, a.text, b.text, isUnordered ? "unordered" : orderOf(a.instant, b.instant));
    }),
  );
});

test("durations are ordered as their sums with the four dates of 3.2.6.2", () => {
  const STARTS = [
    [1696, 8],
    [1697, 1],
    [1903, 2],
    [1903, 6],
  ];
  type Length = [months: number, milliseconds: number];
  const spelt = ([months, milliseconds]: Length, sign: number, below: Below) => {
    const split = (total: number, size: number) => (below(2) ? [Math.floor(total / size), total % size] : [0, total]);
    const part = (count: number, letter: string) => (count > 0 || below(4) === 0 ? zeros(below) + count + letter : "");
    const [years, restOfYear] = split(months, 12);
    const [days, restOfDay] = split(milliseconds, DAY);
    const [hours, restOfHour] = split(restOfDay, HOUR);
    const [minutes, rest] = split(restOfHour, MINUTE);
    const time = part(hours, "H") + part(minutes, "M") + part(rest / 1000, "S");
    return `${sign < 0 ? "-" : ""}P${part(years, "Y") + part(restOfYear, "M") + part(days, "D") + (time && `T${time}`) || "0D"}`;
  };
  const inputs = fc.tuple(fc.constantFrom(0, 1, 1, 2, 5, 11, 12, 13, 48, 1200), fc.constantFrom(0, 500, HOUR, 3 * DAY));
  return assertWithOutcomes(inputs, ["less", "equal", "greater", "unordered"], (a, below) =>
    times(4, () => {
      const inDays = Math.max(0, Math.round(a[0] * 30.44) + below(5) - 2) * DAY + a[1];
      const b = pick<Length>(below, [a, [a[0], a[1] + 1], [a[0] + 1, 0], [0, inDays], [0, inDays], [0, inDays]]);
      const signs = pick(below, [
        [1, 1],
        [1, 1],
        [-1, -1],
        [-1, -1],
        [1, -1],
      ]);
      const orders = STARTS.map(([year, month]) => {
        const [x, y] = [a, b].map(([months, rest], i) => Date.UTC(year, month + signs[i] * months) + signs[i] * rest);
        return orderOf(x, y);
      });
      const order = new Set(orders).size > 1 ? "unordered" : orders[0];
      return expectOrder("duration", spelt(a, signs[0], below), spelt(b, signs[1], below), order);
    }),
  );
});
