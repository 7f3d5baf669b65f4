import { uwsBackend } from '@anyevent/backend-uws';
import { test } from 'vitest';
import { uwsMissing } from '../../../../test/support/uws.js';
import { testBackend } from './checks.js';

if (uwsMissing) test.skip('uws, as uWebSockets.js does not load');
else testBackend(uwsBackend);
