import { Redis } from 'ioredis';
import pg from 'pg';

const { DATABASE_URL, REDIS_URL = 'redis://localhost' } = process.env;

export const db = new pg.Pool({ connectionString: DATABASE_URL, query_timeout: 1000 });
export const redis = new Redis(REDIS_URL);

// Both clients reconnect by themselves.
db.on('error', (error) => console.error(`postgres: ${error.message}`));
redis.on('error', (error) => console.error(`redis: ${error.message}`));
