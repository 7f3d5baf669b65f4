/**
 * Importing this module chooses the uws backend, as `useBackend(uwsBackend())` does. It exports nothing.
 * @module
 */

import { useBackend } from '@anyevent/core/backend';
import { uwsBackend } from './index.js';

useBackend(uwsBackend());
