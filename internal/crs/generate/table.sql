-- The table of coordinate systems. Each line is the name of a part of the table,
-- then fields separated by tabs. Angles are in degrees and lengths in metres.

CREATE TEMP TABLE unit AS
SELECT code, type, name,
  CASE WHEN type != 'angle' THEN conv_factor
    WHEN name LIKE 'degree%' OR conv_factor IS NULL THEN 1
    WHEN name IN ('grad', 'gon') THEN 0.9
    ELSE degrees(conv_factor) END AS size
FROM unit_of_measure WHERE auth_name = 'EPSG';

-- Unit 9110 packs an angle as D.MMSSsss.
CREATE TEMP TABLE measure AS
WITH raw(owner, parameter, value, unit) AS (
  SELECT code, param1_code, param1_value, param1_uom_code FROM conversion WHERE auth_name = 'EPSG' UNION ALL
  SELECT code, param2_code, param2_value, param2_uom_code FROM conversion WHERE auth_name = 'EPSG' UNION ALL
  SELECT code, param3_code, param3_value, param3_uom_code FROM conversion WHERE auth_name = 'EPSG' UNION ALL
  SELECT code, param4_code, param4_value, param4_uom_code FROM conversion WHERE auth_name = 'EPSG' UNION ALL
  SELECT code, param5_code, param5_value, param5_uom_code FROM conversion WHERE auth_name = 'EPSG' UNION ALL
  SELECT code, param6_code, param6_value, param6_uom_code FROM conversion WHERE auth_name = 'EPSG' UNION ALL
  SELECT code, param7_code, param7_value, param7_uom_code FROM conversion WHERE auth_name = 'EPSG' UNION ALL
  SELECT code, 'meridian', longitude, uom_code FROM prime_meridian WHERE auth_name = 'EPSG'),
packed AS (SELECT *, CAST(round(abs(value) * 1e12) AS INTEGER) AS digits FROM raw)
SELECT owner, parameter + 0 AS parameter, iif(packed.unit = 9110,
  sign(value) * (digits / 1000000000000 + digits / 10000000000 % 100 / 60.0 + digits % 10000000000 / 3600e8),
  value * unit.size) AS value
FROM packed JOIN unit ON unit.code = packed.unit;

CREATE TEMP TABLE meridian AS SELECT owner AS code, value AS longitude FROM measure WHERE parameter = 0;

-- The parameters are in the order of projection.Parameters. A method that is not
-- supported has its name instead.
CREATE TEMP TABLE projection AS
SELECT c.code, iif(method_code IN (9807, 9808, 9801, 9802, 9822, 9820, 1027, 9804, 9805, 1024, 9809, 9810, 9829, 9812, 9815)
    AND NOT (method_code = 9804 AND param1_value != 0),
  printf('%d %.15g %.15g %.15g %.15g %.15g %.15g %.15g %.15g %.15g', method_code,
    total(value) FILTER (WHERE parameter IN (8801, 8811, 8821)),
    total(value) FILTER (WHERE parameter IN (8802, 8812, 8822, 8833)),
    total(value) FILTER (WHERE parameter IN (8823, 8832)),
    total(value) FILTER (WHERE parameter = 8824),
    coalesce(sum(value) FILTER (WHERE parameter IN (8805, 8815)), 1),
    total(value) FILTER (WHERE parameter = 8813),
    total(value) FILTER (WHERE parameter = 8814),
    total(value) FILTER (WHERE parameter IN (8806, 8816, 8826)),
    total(value) FILTER (WHERE parameter IN (8807, 8817, 8827))),
  method_name || iif(method_code = 9804, ' with an origin off the equator', '')) AS definition
FROM conversion c JOIN measure ON owner = c.code AND parameter != 0
WHERE c.auth_name = 'EPSG' GROUP BY c.code;

CREATE TEMP TABLE shape AS
SELECT e.code, semi_major_axis * unit.size AS a,
  coalesce(inv_flattening, semi_major_axis / nullif(semi_major_axis - semi_minor_axis, 0), 0) AS rf
FROM ellipsoid e JOIN unit ON unit.code = e.uom_code WHERE e.auth_name = 'EPSG';

-- Datums that differ only in their prime meridian share a frame. MGI (Ferro) has
-- two twins, of which the Austrian one has the higher code.
CREATE TEMP TABLE datum AS
SELECT d.code, d.name, d.deprecated, a, rf, longitude AS meridian, coalesce((
  SELECT max(t.datum_code) FROM other_transformation o
  JOIN geodetic_crs s ON s.auth_name = o.source_crs_auth_name AND s.code = o.source_crs_code
  JOIN geodetic_crs t ON t.auth_name = o.target_crs_auth_name AND t.code = o.target_crs_code
  JOIN geodetic_datum td ON td.auth_name = 'EPSG' AND td.code = t.datum_code AND td.prime_meridian_code = 8901
  WHERE o.auth_name = 'EPSG' AND o.method_code = 9601 AND s.datum_code = d.code AND longitude != 0), d.code) AS frame
FROM geodetic_datum d JOIN shape ON shape.code = ellipsoid_code JOIN meridian ON meridian.code = prime_meridian_code
WHERE d.auth_name = 'EPSG';

-- A withdrawn datum shares the frame of its only replacement.
UPDATE datum SET frame = coalesce((
  SELECT min(successor.frame) FROM deprecation
  JOIN geodetic_crs s ON s.auth_name = deprecated_auth_name AND s.code = deprecated_code
  JOIN geodetic_crs t ON t.auth_name = replacement_auth_name AND t.code = replacement_code
  JOIN datum successor ON successor.code = t.datum_code
  WHERE table_name = 'geodetic_crs' AND s.auth_name = 'EPSG' AND s.datum_code = datum.code
    AND successor.a = datum.a AND abs(successor.rf - datum.rf) < 0.01
  HAVING count(DISTINCT successor.frame) = 1), frame)
WHERE deprecated;

CREATE TEMP TABLE base AS
SELECT g.code, datum.code AS datum, frame, a, rf, meridian
FROM geodetic_crs g JOIN datum ON datum.code = datum_code WHERE g.auth_name = 'EPSG';

CREATE TEMP TABLE area AS
SELECT object_table_name AS origin, object_code AS code, south_lat AS south, north_lat AS north,
  west_lon AS west, east_lon + 360 * (east_lon < west_lon) AS east
FROM usage JOIN extent ON extent.auth_name = extent_auth_name AND extent.code = extent_code
WHERE object_auth_name = 'EPSG';

-- Helmert shifts between frames, as position vector transformations about the
-- Earth's centre: metres, radians and a ratio.
CREATE TEMP TABLE step AS
WITH turned AS (
  SELECT h.code, h.name, s.frame AS source, t.frame AS target, accuracy,
    tx * m.size AS tx, ty * m.size AS ty, tz * m.size AS tz,
    iif(method_code IN (9607, 1032, 9636), -1, 1) * radians(coalesce(r.size, 0)) AS turn,
    coalesce(rx, 0) AS rx, coalesce(ry, 0) AS ry, coalesce(rz, 0) AS rz, coalesce(scale_difference * k.size, 0) AS ds,
    coalesce(px, 0) AS px, coalesce(py, 0) AS py, coalesce(pz, 0) AS pz,
    h.code IN (SELECT superseded_code FROM supersession WHERE superseded_auth_name = 'EPSG'
      AND superseded_table_name = 'helmert_transformation' AND replacement_table_name = 'helmert_transformation'
      AND same_source_target_crs) AS superseded
  FROM helmert_transformation h
  JOIN base s ON s.code = source_crs_code JOIN base t ON t.code = target_crs_code
  JOIN unit m ON m.code = translation_uom_code
  LEFT JOIN unit r ON r.code = rotation_uom_code LEFT JOIN unit k ON k.code = scale_difference_uom_code
  WHERE h.auth_name = 'EPSG' AND NOT h.deprecated AND accuracy < 999
    AND method_code IN (9603, 9606, 9607, 1031, 1032, 1033, 9636, 1061, 1063))
SELECT code, name, source, target, accuracy, superseded,
  tx - ds * px - (1 + ds) * turn * (ry * pz - rz * py) AS tx,
  ty - ds * py - (1 + ds) * turn * (rz * px - rx * pz) AS ty,
  tz - ds * pz - (1 + ds) * turn * (rx * py - ry * px) AS tz,
  turn * rx AS rx, turn * ry AS ry, turn * rz AS rz, ds
FROM turned;

INSERT INTO step SELECT code, name, target, source, accuracy, superseded, -tx, -ty, -tz, -rx, -ry, -rz, -ds FROM step;

-- A frame with no shift of its own to WGS 84 goes by way of a frame that
-- coincides with WGS 84, such as ETRS89.
CREATE TEMP TABLE shift AS
WITH direct AS (SELECT * FROM step WHERE target = 6326),
hub AS (
  SELECT source, max(accuracy) AS accuracy FROM direct
  WHERE tx = 0 AND ty = 0 AND tz = 0 AND rx = 0 AND ry = 0 AND rz = 0 AND ds = 0 GROUP BY source)
SELECT code, name, source, accuracy, superseded, tx, ty, tz, rx, ry, rz, ds FROM direct
UNION ALL
SELECT code, name, step.source, step.accuracy + hub.accuracy, superseded, tx, ty, tz, rx, ry, rz, ds
FROM step JOIN hub ON hub.source = step.target
WHERE step.source != 6326 AND step.source NOT IN (SELECT source FROM direct);

CREATE TEMP TABLE system AS
SELECT code, 'geodetic_crs' AS origin, iif(type = 'geocentric', 'x', 'g') AS kind, name,
  coordinate_system_code AS axes, code AS base, NULL AS conversion, '' AS parts,
  2 * deprecated + (type != 'geographic 2D') AS rank
FROM geodetic_crs WHERE auth_name = 'EPSG'
UNION ALL
SELECT code, 'projected_crs', iif(code IN (3857, 3785), 'm', 'p'), name,
  coordinate_system_code, geodetic_crs_code, conversion_code, '', 2 * deprecated
FROM projected_crs WHERE auth_name = 'EPSG'
UNION ALL
SELECT code, 'vertical_crs', 'v', name, coordinate_system_code, NULL, NULL, '', 2 * deprecated
FROM vertical_crs WHERE auth_name = 'EPSG'
UNION ALL
SELECT code, 'compound_crs', 'c', name, NULL, NULL, NULL, horiz_crs_code || '+' || vertical_crs_code, 2 * deprecated
FROM compound_crs WHERE auth_name = 'EPSG';

-- A system takes the shift that covers most of its area of use, to the nearest
-- tenth, and of those the most accurate. Ties go to a null shift, the wider area
-- and the later version.
CREATE TEMP TABLE choice AS
WITH cover AS (
  SELECT s.code AS system, shift.code AS shift, shift.name, accuracy, superseded,
    tx != 0 OR ty != 0 OR tz != 0 AS moves,
    max(0, min(a.north, b.north) - max(a.south, b.south)) / (a.north - a.south) * (
      max(0, min(a.east, b.east) - max(a.west, b.west)) +
      max(0, min(a.east, b.east + 360) - max(a.west, b.west + 360)) +
      max(0, min(a.east, b.east - 360) - max(a.west, b.west - 360))) / (a.east - a.west) AS share,
    (b.north - b.south) * (b.east - b.west) AS extent
  FROM system s JOIN base ON base.code = s.base JOIN shift ON shift.source = base.frame
  JOIN area a ON a.origin = s.origin AND a.code = s.code
  JOIN area b ON b.origin = 'helmert_transformation' AND b.code = shift.code),
graded AS (SELECT *, round(10 * share / max(share) OVER (PARTITION BY system)) AS grade FROM cover),
ranked AS (
  SELECT system, shift, share, row_number() OVER (PARTITION BY system
    ORDER BY grade DESC, iif(grade IS NULL, -extent, 0), superseded, accuracy, moves, extent DESC,
      length(name) DESC, name DESC, shift) AS place
  FROM graded)
SELECT system, shift, share FROM ranked WHERE place = 1;

CREATE TEMP TABLE alias AS
SELECT table_name AS origin, code, source, alt_name AS name FROM alias_name WHERE auth_name = 'EPSG' ORDER BY 1, 2, 4;
CREATE INDEX temp.alias_code ON alias (origin, code);

SELECT 'credit', 'Derived from the EPSG Geodetic Parameter Dataset ' || value || ', (c) IOGP, and PROJ''s ESRI names'
FROM metadata WHERE key = 'EPSG.VERSION';

-- Kinds: g geographic, p projected, m Web Mercator, v vertical, c compound,
-- x geocentric. Of systems that share a name, that of lowest rank is preferred. A
-- shift is partial if it is meant for little of the system's area; that of a
-- geographic system often spans oceans.
SELECT 'systems/' || (s.code / 500), s.code, kind, s.name,
  (SELECT group_concat(name, '|') FROM alias n WHERE n.origin = s.origin AND n.code = s.code AND source = 'ESRI'),
  iif(unit.type = 'length' OR unit.name = 'grad', unit.name, iif(axes, 'degree', '')),
  iif(unit.type = 'length' OR unit.name = 'grad', unit.size, iif(axes, 1, '')),
  a, rf, parts, rank, frame, nullif(meridian, 0), choice.shift, conversion, definition,
  iif(share < iif(kind = 'g', 0.1, 0.5), 'partial', '')
FROM system s
LEFT JOIN axis x ON x.coordinate_system_auth_name = 'EPSG' AND x.coordinate_system_code = axes AND x.coordinate_system_order = 1
LEFT JOIN unit ON unit.code = x.uom_code
LEFT JOIN base ON base.code = s.base
LEFT JOIN choice ON choice.system = s.code
LEFT JOIN projection ON projection.code = conversion
ORDER BY s.code + 0;

-- A datum, its geographic system, and its names.
SELECT 'datums', code,
  (SELECT s.code FROM system s JOIN base ON base.code = s.code WHERE datum = d.code AND kind = 'g' ORDER BY rank, s.code + 0),
  name || coalesce((SELECT '|' || group_concat(name, '|') FROM alias n WHERE origin = 'geodetic_datum' AND n.code = d.code), '')
FROM datum d ORDER BY deprecated, meridian != 0, code + 0;

-- A shift's code and frame, its accuracy, and its parameters as TOWGS84 has them.
SELECT 'shifts', code || ' ' || source, accuracy, printf('%.12g %.12g %.12g %.12g %.12g %.12g %.12g',
  tx, ty, tz, degrees(rx) * 3600, degrees(ry) * 3600, degrees(rz) * 3600, ds * 1e6)
FROM shift ORDER BY code + 0, source;

-- GeoTIFF keys cite these by code.
SELECT 'units', code, name, size, type FROM unit WHERE type IN ('length', 'angle') ORDER BY code + 0;
SELECT 'ellipsoids', code, a, rf FROM shape ORDER BY code + 0;
SELECT 'meridians', code, longitude FROM meridian ORDER BY code + 0;
