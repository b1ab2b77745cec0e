import { delimiter } from 'node:path';
import { expect, test } from 'vitest';
import { pathWithGo } from './search-path';

test.skipIf(process.platform === 'win32')(
  "the user's own PATH comes first, and nothing is listed twice",
  () => {
    const folders = pathWithGo({ PATH: '/usr/bin:/usr/local/bin', GOROOT: '/sdk/go' }).split(delimiter);
    expect(folders.slice(0, 4)).toEqual(['/usr/bin', '/usr/local/bin', '/sdk/go/bin', '/usr/local/go/bin']);
    expect(folders).toEqual([...new Set(folders)]);
    // An empty entry would search the working folder.
    expect(pathWithGo({}).split(delimiter)).not.toContain('');
  },
);
