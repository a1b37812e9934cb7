"""What a recipe is made of: directives, packages and builders."""
