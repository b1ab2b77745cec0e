import { expect, test } from 'vitest';
import { programNamedIn, programOf } from './program-name';

test.each([
  ['/usr/bin/etcd\0--password=s3cr3t', 'etcd'],
  ['C:\\apps\\orders.exe', 'orders'],
  ['./api --token s3cr3t/x', 'api'],
  ['<html>Not found', null],
  ['', null],
])('the command line %j names %s', (command, name) => expect(programOf(command)).toBe(name));

test.each([
  [['go_build_info{path="github.com/caddyserver/caddy/v2",version="v2"} 1'], 'caddy'],
  [['go_build_info{path="unknown"} 1\nprometheus_build_info{version="2"} 1'], 'prometheus'],
  [['target_info{service_name="checkout"} 1', '{"cmdline": ["/app/main"]}'], 'checkout'],
  [
    ['target_info{service_name="unknown_service:main"} 1', '{"cmdline": ["/app/cart","-key=s3cr3t"]}'],
    'cart',
  ],
  [['go_goroutines 5'], null],
])('the pages %j name %s', (pages, name) => expect(programNamedIn(pages)).toBe(name));
