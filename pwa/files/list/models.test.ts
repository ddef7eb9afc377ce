import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Geometry, MAX_CANVAS_HEIGHT } from './geometry.ts';
import { Selection } from './selection.ts';
import { TypeAhead } from './type-ahead.ts';

const named = (names: Iterable<string>) => [...names].map((name) => ({ name }));

describe('selection', () => {
  function selectionOf(names: string) {
    const selection = new Selection(() => undefined);
    selection.follow(named(names));
    return { selection, shown: () => selection.selected.map(({ name }) => name).join('') };
  }

  test('a range grows and shrinks around its start, and keeps what was picked before', () => {
    const { selection, shown } = selectionOf('abcdefg');
    selection.only('a');
    selection.toggle('e');
    selection.extendTo('g');
    expect(shown()).toBe('aefg');
    selection.extendTo('c');
    expect(shown()).toBe('acde');
  });

  test('it survives sorting and new items, and drops what is gone', () => {
    const { selection, shown } = selectionOf('abcd');
    selection.only('b', 'c');
    selection.follow(named('xdca'));
    expect([shown(), selection.size]).toEqual(['c', 1]);
  });

  test('the cursor passes to the next item, or the last', () => {
    const { selection } = selectionOf('abc');
    selection.only('b');
    selection.follow(named('ac'));
    expect(selection.cursor).toBe('c');
    selection.follow(named('a'));
    expect(selection.cursor).toBe('a');
  });
});

describe('typing to jump', () => {
  const items = named(['Archive', 'Éclair', 'notes', 'Zoo', 'Zürich 1', 'Zürich 2']);

  function typeAll(keys: string, gap: number) {
    const typeAhead = new TypeAhead();
    const index = [...keys].reduce((at, key, step) => typeAhead.type(key, step * gap, items, at) ?? at, -1);
    return items[index]?.name;
  }

  test.each([
    ['e', 0, 'Éclair'],
    ['zurich 2', 100, 'Zürich 2'],
    ['zz', 100, 'Zürich 1'],
    ['zzzz', 100, 'Zoo'],
    ['zn', 2000, 'notes'],
    ['nx', 100, 'notes'],
  ])('%s, %i ms apart, goes to %s', (keys, gap, name) => expect(typeAll(keys, gap)).toBe(name));
});

describe('geometry', () => {
  const shapes = fc.record({
    count: fc.integer({ min: 1, max: 500_000 }),
    columns: fc.integer({ min: 1, max: 8 }),
    rowHeight: fc.integer({ min: 40, max: 220 }),
    viewport: fc.integer({ min: 240, max: 1500 }),
  });

  test('any item can be scrolled wholly into sight, with few others drawn', () => {
    fc.assert(
      fc.property(shapes, fc.nat(), (shape, pick) => {
        const geometry = new Geometry(shape);
        const index = pick % shape.count;
        const scrollTop = geometry.scrollTopShowing(index, 0);
        const { first, end, top } = geometry.window(scrollTop);
        const onScreen = top + Math.floor((index - first) / shape.columns) * shape.rowHeight - scrollTop;
        expect(geometry.canvasHeight).toBeLessThanOrEqual(MAX_CANVAS_HEIGHT);
        expect(index >= first && index < end).toBe(true);
        expect(onScreen).toBeGreaterThan(-0.01);
        expect(onScreen + shape.rowHeight).toBeLessThan(shape.viewport + 0.01);
        expect(end - first).toBeLessThanOrEqual(geometry.itemsPerPage + 8 * shape.columns);
      }),
    );
  });
});
