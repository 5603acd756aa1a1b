"""The paper as data: claims, their domains, structural predicates and strategies."""
