import fc from 'fast-check';
import { expect, test } from 'vitest';
import { emptyElement, escapeXml, parseXml } from './xml.ts';

test('prefixes resolve to namespaces', () => {
  const body = '<D:prop xmlns:D="DAV:" xmlns="own"><D:a/><b/><D:c xmlns:D="other"/></D:prop>';
  const found = parseXml(body)!;
  expect([found, ...found.children].map(({ namespace, name }) => `${namespace} ${name}`)).toEqual([
    'DAV: prop',
    'DAV: a',
    'own b',
    'other c',
  ]);
});

test('whatever a request names comes back as one element or none', () => {
  const piece = fc.constantFrom(
    '<',
    '>',
    '/>',
    '</',
    'a',
    'D:',
    ' xmlns',
    ':D',
    '="',
    '"',
    '&',
    '&quot;',
    '\0',
    '<!--',
  );
  fc.assert(
    fc.property(fc.string({ unit: piece, maxLength: 40 }), (text) => {
      const element = parseXml(`<a${text}>`);
      if (element) expect(emptyElement(element)).toMatch(/^(<[\w.-]+ xmlns="[^"<>]*"\/>)?$/);
      expect(escapeXml(text)).not.toMatch(/[<>"]|&(?!#\d+;)/);
    }),
    { numRuns: 500 },
  );
});
