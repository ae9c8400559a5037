title: The Mathematics of Harvesting Fish
author: The fishlab authors

# With an address such as https://github.com/OWNER/NAME, chapters offer "Open in Colab".
repository:
  url: ""

execute:
  execute_notebooks: force
  timeout: 300
  raise_on_error: true
  show_tb: true

latex:
  use_jupyterbook_latex: false

html:
  use_multitoc_numbering: false

sphinx:
  # This puts the checkout on sys.path.
  local_extensions:
    book.ext: .
  config:
    # The whole list, since Jupyter Book's own adds scripts that no page uses.
    extensions:
      - myst_nb
      - jupyter_book
      - sphinx_external_toc
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_book_theme
      - sphinx.ext.autodoc
      - sphinx.ext.mathjax
      - sphinx.ext.napoleon
      - book.ext
    project: fishlab
    language: en
    include_patterns: ["book/*.md", "chapters/*.ipynb"]
    exclude_patterns: [".*", _build, my-fishlab, chapters/00-welcome.ipynb]

    myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath, linkify]
    myst_dmath_double_inline: true
    myst_heading_anchors: 3
    # Otherwise course.py becomes a link to a site in Paraguay.
    myst_linkify_fuzzy_links: false
    nb_merge_streams: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code

    autodoc_default_options:
      exclude-members: cells, shown # how a result shows itself, which is not public
    autodoc_member_order: bysource
    autodoc_typehints: none
    autodoc_preserve_defaults: true
    napoleon_google_docstring: false
    napoleon_use_ivar: true
    napoleon_use_rtype: false
    toc_object_entries_show_parents: hide
    copybutton_exclude: ".linenos, .gp, .go"

    templates_path: [book/ext/templates]
    html_static_path: [book/static]
    html_css_files: [theme.css]
    html_js_files: [[theme.js, {defer: defer}]]
    html_favicon: book/static/fish.svg
    html_use_index: false
    html_domain_indices: false
    # Summaries fetch each page found, which browsers forbid from disk.
    html_show_search_summary: false
    html_context:
      default_mode: auto
    html_theme_options:
      navbar_persistent: []
      home_page_in_toc: true
      search_bar_text: Search the book
      toc_title: On this page
      use_download_button: false
      use_fullscreen_button: false
      footer_content_items: [extra-footer.html]
      extra_footer: The text and code of fishlab are free to use under the MIT licence.
      pygments_light_style: github-light-high-contrast
      pygments_dark_style: github-dark-high-contrast
