-- -*- lua -*-
-- Module file created by tspack. The next refresh undoes any edit.
--
-- {{ spec.short_spec | comment }}
--

{% block header %}
whatis({{ ("Name : " ~ spec.name) | lua_text }})
whatis({{ ("Version : " ~ spec.version) | lua_text }})
whatis({{ ("Target : " ~ spec.target) | lua_text }})
whatis({{ ("Short description : " ~ short_description) | lua_text }})
{% if configure_options %}
whatis({{ ("Configure options : " ~ configure_options) | lua_text }})
{% endif %}

help({{ ("Name   : " ~ spec.name) | lua_text }})
help({{ ("Version: " ~ spec.version) | lua_text }})
help({{ ("Target : " ~ spec.target) | lua_text }})
{% if long_description %}
help()
help({{ long_description | textwrap(72) | join | lua_text }})
{% endif %}
{% endblock %}

{% block provides %}
{% if has_modulepath_modifications %}
{% for layer, provider in provides %}
family("{{ layer | identifier }}")
{% endfor %}
{% for folder in unlocked_paths %}
prepend_path("MODULEPATH", {{ folder | lua_string }})
{% endfor %}
{% if has_conditional_modifications %}
{% if missing | length %}
-- Of the providers that a folder needs, the one loaded last unlocks it.
{% endif %}
{% for layer in missing %}
{% set word = layer | identifier %}
local {{ word }}_name = os.getenv("LMOD_{{ word | upper }}_NAME")
local {{ word }}_version = os.getenv("LMOD_{{ word | upper }}_VERSION")
{% endfor %}
{% for all_loaded, parts in conditionally_unlocked_paths %}
if {{ all_loaded }} then
  prepend_path("MODULEPATH", pathJoin({{ parts }}))
end
{% endfor %}
{% for layer, provider in provides %}
setenv("LMOD_{{ layer | identifier | upper }}_NAME", {{ name_part | lua_string }})
setenv("LMOD_{{ layer | identifier | upper }}_VERSION", {{ version_part | lua_string }})
{% endfor %}
{% endif %}
{% endif %}
{% endblock %}
{% block autoloads %}
{% for other in autoload %}
{% if verbose %}
if mode() == "load" and not isloaded({{ other | lua_string }}) then
  LmodMessage({{ ("Autoloading " ~ other) | lua_string }})
end
{% endif %}
depends_on({{ other | lua_string }})
{% endfor %}
{% endblock %}
{% block prerequisite %}
{% for other in prerequisites %}
prereq({{ other | lua_string }})
{% endfor %}
{% endblock %}
{% block conflict %}
{% for other in conflicts %}
conflict({{ other | lua_string }})
{% endfor %}
{% endblock %}

{% block environment %}
{% include "modules/modifications.lua" %}
{% endblock %}
{% block footer %}
{% endblock %}
