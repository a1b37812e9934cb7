#%Module1.0
## Module file created by tspack. The next refresh undoes any edit.
##
## {{ spec.short_spec | comment }}
##
{% if configure_options %}
## Configure options: {{ configure_options | comment }}
##
{% endif %}

{% block header %}
module-whatis {{ short_description | tcl_text }}

proc ModulesHelp { } {
    puts stderr {{ ("Name   : " ~ spec.name) | tcl_string }}
    puts stderr {{ ("Version: " ~ spec.version) | tcl_string }}
    puts stderr {{ ("Target : " ~ spec.target) | tcl_string }}
{% if long_description %}
    puts stderr {}
{% for line in long_description | textwrap(72) %}
    puts stderr {{ line | tcl_text }}
{% endfor %}
{% endif %}
}
{% endblock %}

{% block provides %}
{% if has_modulepath_modifications %}
{% for layer, provider in provides %}
family {{ layer | identifier }}
{% endfor %}
{% for folder in unlocked_paths %}
prepend-path MODULEPATH {{ folder | tcl_string }}
{% endfor %}
{% if has_conditional_modifications %}
{% if missing | length %}
# Of the providers that a folder needs, the one loaded last unlocks it.
{% endif %}
{% for layer in missing %}
{% set word = layer | identifier %}
set {{ word }}_name [getenv --return-value MODULES_{{ word | upper }}_NAME {}]
set {{ word }}_version [getenv --return-value MODULES_{{ word | upper }}_VERSION {}]
{% endfor %}
{% for all_loaded, parts in conditionally_unlocked_paths %}
if { {{ all_loaded }} } {
    prepend-path MODULEPATH [file join {{ parts }}]
}
{% endfor %}
{% for layer, provider in provides %}
setenv MODULES_{{ layer | identifier | upper }}_NAME {{ name_part | tcl_string }}
setenv MODULES_{{ layer | identifier | upper }}_VERSION {{ version_part | tcl_string }}
{% endfor %}
{% endif %}
{% endif %}
{% endblock %}
{% block autoloads %}
{% if autoload | length %}
# Environment Modules has had depends-on only since 5.1.
if {[info commands depends-on] eq {}} {
    proc depends-on {name} { module load $name }
}
{% endif %}
{% for other in autoload %}
{% if verbose %}
if {[module-info mode load] && ![is-loaded {{ other | tcl_word }}]} {
    puts stderr {{ ("Autoloading " ~ other) | tcl_string }}
}
{% endif %}
depends-on {{ other | tcl_word }}
{% endfor %}
{% endblock %}
{% block prerequisite %}
{% for other in prerequisites %}
prereq {{ other | tcl_word }}
{% endfor %}
{% endblock %}
{% block conflict %}
{% for other in conflicts %}
conflict {{ other | tcl_word }}
{% endfor %}
{% endblock %}

{% block environment %}
{% include "modules/modifications.tcl" %}
{% endblock %}
{% block footer %}
{% endblock %}
