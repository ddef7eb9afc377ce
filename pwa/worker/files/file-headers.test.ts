import { expect, test } from 'vitest';
import { fileHeaders, inlineType } from './file-headers.ts';

test.each([
  'a.html',
  'a.HTM',
  'a.xhtml',
  'a.xml',
  'a.js',
  'a.pdf',
  'a.svgz',
  'a.png.html',
  'png',
  'a.constructor',
])('%s is never shown by the browser', (name) => {
  for (const destination of ['document', 'iframe', 'image', 'script', ''] as const) {
    expect(inlineType(name, destination)).toBeUndefined();
  }
});

test('an SVG is a picture only inside <img>', () => {
  expect(inlineType('Logo.SVG', 'image')).toBe('image/svg+xml');
  for (const destination of ['document', 'iframe', 'object', 'embed', ''] as const) {
    expect(inlineType('Logo.SVG', destination)).toBeUndefined();
  }
});

test.each([
  ['100% done.txt', '100%25%20done.txt'],
  ['a+b;c#1.txt', 'a%2Bb%3Bc%231.txt'],
  ['🎂.jpg', '%F0%9F%8E%82.jpg'],
  ['"it\'s"\r\nx: (y)', '%22it%27s%22%0D%0Ax%3A%20%28y%29'],
  ['caf\0e9', 'caf%EF%BF%BD'],
])('the name %j stays one value of one header', (name, escaped) => {
  expect(fileHeaders(name).get('content-disposition')).toBe(`attachment; filename*=UTF-8''${escaped}`);
});
