import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { writeFiles } from '../../../e2e/support/write-files.ts';
import { Scratch } from '../../../e2e/support/scratch.ts';
import { fetchPinned } from './jars.ts';
import { findRepository } from './maven-settings.ts';

const JAR = 'a jar of some kind';
const PIN = {
  path: 'org/x/1/x-1.jar',
  size: JAR.length,
  sha256: createHash('sha256').update(JAR).digest('hex'),
};

const scratch = new Scratch();
let home: string;
const cached = () => readdirSync(path.join(home, 'jars'));

beforeEach(() => {
  home = scratch.folder();
  for (const name of ['HOME', 'USERPROFILE', 'MAVEN_HOME', 'NANO_CACHE_DIR']) vi.stubEnv(name, home);
  for (const name of Object.keys(process.env)) if (/proxy|NANO_MAVEN/i.test(name)) vi.stubEnv(name, '');
});
afterEach(() => scratch.dispose().finally(vi.unstubAllEnvs));

async function serve(
  answer: (request: IncomingMessage, response: ServerResponse) => unknown = (_, response) =>
    response.end(JAR),
) {
  const requests: IncomingMessage[] = [];
  const server = createServer((request, response) => (requests.push(request), answer(request, response)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  scratch.defer(() => (server.closeAllConnections(), server.close()));
  const { port } = server.address() as AddressInfo;
  return { url: `http://127.0.0.1:${port}`, port, requests };
}

function mavenSettings(xml: string) {
  writeFiles(home, { '.m2/settings.xml': `\ufeff<settings>${xml}</settings>` });
}

test('fetches from Maven’s mirror with its password, reports progress, and fetches again only what is damaged', async () => {
  const mirror = await serve();
  vi.stubEnv('MIRROR_PASSWORD', 'p&ss');
  mavenSettings(`<servers><server><id>ours</id><username>kim</username><password>\${env.MIRROR_PASSWORD}</password></server></servers>
    <mirrors><mirror><id>other</id><mirrorOf>*,!central</mirrorOf><url>${mirror.url}/wrong</url></mirror>
    <mirror><id>ours</id><mirrorOf>*</mirrorOf><url> ${mirror.url}/maven </url></mirror></mirrors>`);
  const onProgress = vi.fn();
  await fetchPinned([PIN], { onProgress });
  expect(onProgress).toHaveBeenLastCalledWith({ done: JAR.length, total: JAR.length });
  await fetchPinned([PIN]);
  expect(mirror.requests).toMatchObject([
    { url: `/maven/${PIN.path}`, headers: { authorization: `Basic ${btoa('kim:p&ss')}` } },
  ]);

  writeFileSync(path.join(home, 'jars/x-1.jar'), JAR.toUpperCase());
  await fetchPinned([PIN]);
  expect(readFileSync(path.join(home, 'jars/x-1.jar'), 'utf8')).toBe(JAR);
});

test.for([JAR.toUpperCase(), JAR.repeat(1000), ''])(
  'keeps no jar with another checksum (%#)',
  async (served) => {
    vi.stubEnv('NANO_MAVEN_MIRROR', (await serve((_, response) => response.end(served))).url);
    await expect(fetchPinned([PIN])).rejects.toThrow(/x-1\.jar from http.* has the wrong checksum/);
    expect(cached()).toEqual([]);
  },
);

test('tries again after a failure, and takes no password through a redirect', async () => {
  const store = await serve();
  const mirror = await serve((_, response) => {
    response
      .writeHead(
        ...(mirror.requests.length === 1 ? ([503] as const) : ([302, { location: store.url }] as const)),
      )
      .end();
  });
  vi.stubEnv('NANO_MAVEN_MIRROR', mirror.url.replace('//', '//kim:secret@'));
  await fetchPinned([PIN]);
  expect(store.requests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
});

test('names the mirror that fails, without its password', async () => {
  const { url } = await serve((_, response) => response.writeHead(404).end());
  vi.stubEnv('NANO_MAVEN_MIRROR', url.replace('//', '//kim:secret@'));
  await expect(fetchPinned([PIN])).rejects.toThrow(
    `Could not fetch x-1.jar from ${url}/: it answered with status 404.`,
  );
});

test.for(['the environment', 'Maven'])('goes through the proxy that %s names', async (source) => {
  const [mirror, proxy] = [await serve(), await serve()];
  vi.stubEnv('NANO_MAVEN_MIRROR', mirror.url);
  if (source === 'Maven')
    mavenSettings(`<proxies><proxy><host>127.0.0.1</host><port>${proxy.port}</port></proxy></proxies>`);
  else vi.stubEnv('HTTP_PROXY', proxy.url);
  await fetchPinned([PIN]);
  expect([mirror.requests, proxy.requests]).toMatchObject([[], [{ url: `${mirror.url}/${PIN.path}` }]]);
});

test('takes a folder as its mirror', async () => {
  writeFiles(home, { [`repository/${PIN.path}`]: JAR });
  vi.stubEnv('NANO_MAVEN_MIRROR', pathToFileURL(path.join(home, 'repository')).href);
  await fetchPinned([PIN]);
  expect(cached()).toEqual(['x-1.jar']);
});

test('passes over mirrors and proxies that do not apply', async () => {
  mavenSettings(`<!-- <mirror><mirrorOf>*</mirrorOf><url>commented</url></mirror> -->
    <mirror><mirrorOf>*</mirrorOf><url>blocked</url><blocked>true</blocked></mirror>
    <proxy><active>false</active><host>off</host></proxy>
    <proxy><host>exempt</host><nonProxyHosts>localhost|*.apache.org</nonProxyHosts></proxy>`);
  expect(await findRepository()).toEqual({ url: 'https://repo.maven.apache.org/maven2' });
});
