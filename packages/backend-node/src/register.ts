/**
 * Importing this module chooses the node backend, as `useBackend(nodeBackend())` does. It exports nothing.
 * @module
 */

import { useBackend } from '@anyevent/core/backend';
import { nodeBackend } from './index.js';

useBackend(nodeBackend());
