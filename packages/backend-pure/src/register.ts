/**
 * Importing this module chooses the pure backend, as `useBackend(pureBackend())` does. It exports nothing.
 * @module
 */

import { useBackend } from '@anyevent/core/backend';
import { pureBackend } from './index.js';

useBackend(pureBackend());
