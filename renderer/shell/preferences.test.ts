import { expect, test } from 'vitest';
import { rememberAddress, usePreferences } from './preferences';

test.each([
  ['localhost:6060', ['localhost:6060']],
  ['https://ann:s3cret@pod:6060/debug?token=s3cret#s3cret', ['https://pod:6060/debug']],
  ['ann:s3/c@ret@pod:6060', ['pod:6060']],
  ['pod:6060/?key=a@s3cret', []],
])('%s is remembered without its credentials', (typed, addresses) => {
  usePreferences.setState({ addresses: [] });
  rememberAddress(typed);
  rememberAddress(typed);
  expect(usePreferences.getState().addresses).toEqual(addresses);
});
