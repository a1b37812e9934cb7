{% for kind, change in environment_modifications %}
{% if kind == "PrependPath" %}
prepend_path({{ change.name | lua_string }}, {{ change.value | lua_string }}, {{ change.separator | lua_string }})
{% elif kind == "AppendPath" or kind == "AppendFlagsEnv" %}
append_path({{ change.name | lua_string }}, {{ change.value | lua_string }}, {{ change.separator | lua_string }})
{% elif kind == "RemovePath" or kind == "RemoveFlagsEnv" %}
remove_path({{ change.name | lua_string }}, {{ change.value | lua_string }}, {{ change.separator | lua_string }})
{% elif kind == "SetEnv" %}
setenv({{ change.name | lua_string }}, {{ change.value | lua_string }})
{% elif kind == "UnsetEnv" %}
unsetenv({{ change.name | lua_string }})
{% endif %}
{% endfor %}
{% if has_manpath_modifications %}
-- An empty entry stands for the system's own manual pages.
append_path("MANPATH", "", ":")
{% endif %}
