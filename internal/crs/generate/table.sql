-- A line of credit, then a line for each EPSG coordinate system:
--
--   code, kind, name, ESRI name, unit, unit's size, semi-major axis, inverse flattening, parts
--
-- Kinds: g geographic, p projected, m Web Mercator, v vertical, c compound,
-- x geocentric. A unit's size is in metres, or in degrees for kind g. Only a
-- compound system has parts. Where several systems share a name, the one to
-- prefer comes first.

SELECT '# Derived from the EPSG Geodetic Parameter Dataset ' || value || ', (c) IOGP, and PROJ''s ESRI names'
FROM metadata WHERE key = 'EPSG.VERSION';

WITH
shape AS (
  SELECT g.code, e.semi_major_axis * u.conv_factor AS a,
    coalesce(e.inv_flattening, e.semi_major_axis / nullif(e.semi_major_axis - e.semi_minor_axis, 0), 0) AS rf
  FROM geodetic_crs g
  JOIN geodetic_datum d ON d.auth_name = g.datum_auth_name AND d.code = g.datum_code
  JOIN ellipsoid e ON e.auth_name = d.ellipsoid_auth_name AND e.code = d.ellipsoid_code
  JOIN unit_of_measure u ON u.auth_name = e.uom_auth_name AND u.code = e.uom_code
  WHERE g.auth_name = 'EPSG'),
unit AS (
  -- Every sexagesimal notation counts as degrees.
  SELECT x.coordinate_system_code AS code,
    CASE WHEN u.type = 'length' OR u.name = 'grad' THEN u.name ELSE 'degree' END AS name,
    CASE WHEN u.type = 'length' THEN u.conv_factor WHEN u.name = 'grad' THEN 0.9 ELSE 1 END AS size
  FROM axis x
  JOIN unit_of_measure u ON u.auth_name = x.uom_auth_name AND u.code = x.uom_code
  WHERE x.coordinate_system_auth_name = 'EPSG' AND x.coordinate_system_order = 1),
system AS (
  SELECT code, 'geodetic_crs' AS origin, iif(type = 'geocentric', 'x', 'g') AS kind, name,
    coordinate_system_code AS axes, code AS base, '' AS parts,
    2 * deprecated + (type != 'geographic 2D') AS rank
  FROM geodetic_crs WHERE auth_name = 'EPSG'
  UNION ALL
  SELECT code, 'projected_crs', iif(code IN (3857, 3785), 'm', 'p'), name,
    coordinate_system_code, geodetic_crs_code, '', 2 * deprecated
  FROM projected_crs WHERE auth_name = 'EPSG'
  UNION ALL
  SELECT code, 'vertical_crs', 'v', name, coordinate_system_code, NULL, '', 2 * deprecated
  FROM vertical_crs WHERE auth_name = 'EPSG'
  UNION ALL
  SELECT code, 'compound_crs', 'c', name, NULL, NULL, horiz_crs_code || '+' || vertical_crs_code, 2 * deprecated
  FROM compound_crs WHERE auth_name = 'EPSG')
SELECT s.code, s.kind, s.name,
  (SELECT min(alt_name) FROM alias_name n
   WHERE n.table_name = s.origin AND n.auth_name = 'EPSG' AND n.code = s.code AND n.source = 'ESRI'),
  unit.name, unit.size, shape.a, shape.rf, s.parts
FROM system s
LEFT JOIN unit ON unit.code = s.axes
LEFT JOIN shape ON shape.code = s.base
ORDER BY s.rank, s.code + 0;
