"""From a plan to a cheaper one."""
