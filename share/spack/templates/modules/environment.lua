-- -*- lua -*-
-- Written by `tspack env module`. The next change of the environment undoes any edit.
-- {{ name | comment }}

whatis({{ description | lua_text }})
help({{ help | join | lua_text }})

{% include "modules/modifications.lua" %}
